"""The `link` function."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Unpack

from pcgraph._io.formats._driver import warn_of_no_rows
from pcgraph.cc._result import Components
from pcgraph.core._errors import check_whole, warn
from pcgraph.core._running import running
from pcgraph.core._threads import resolve_threads
from pcgraph.link._linker import Linked, Linker
from pcgraph.link._rows import Question, RowReader, key_names

if TYPE_CHECKING:
    from pcgraph._io.reader._options import ReadOptions


def link(
    source: object,
    keys: str | Iterable[str | int],
    id: str | int | None = None,
    *,
    max_records: int | None = None,
    previous: object = None,
    threads: int | None = None,
    comm: object = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Components:
    """Cluster the records that share a value of any key, directly or through other records.

    The rows are read once, and none is stored. An empty or null cell links nothing.

    Parameters
    ----------
    source : path, frame or list of them
        Tables: files, folders, patterns, URLs, frames or cursors. Each needs the id and a key.
    keys : str or list of str
        The columns whose values link, as a list or with commas. ``"band+hash"`` joins two columns
        into one key. The values of different keys never meet.
    id : str, optional
        Rows with one value in this column are one record. By default each row is a record, and
        its id is its number, from 0 through all the tables.
    max_records : int, optional
        A value that more than this many distinct records share links nothing.
    previous : Components, path or frame, optional
        An earlier result, or what it wrote. The clusters keep its `names`, by the rules in
        docs/clusters.md.
    threads : int, optional
        The default is every usable core.
    comm : mpi4py communicator, optional
        Its ranks divide the rows and the values. Every rank makes the same call, and gets the
        whole result.
    progress : bool
        Show progress bars.
    **options
        Those of the :ref:`reading-options` that apply to tables, such as `where`. `missing` and
        `fold_ids` apply to the keys' values, and not to the id.

    Returns
    -------
    Components
        A label for each record. Its `num_edges` is the number of rows.

    Raises
    ------
    GraphFormatError
        For a bad file, a key that no table has, or an empty id.
    ValueError
        For options that make no sense.

    Examples
    --------
    >>> import pcgraph
    >>> visits = {
    ...     "visit": [1, 2, 3, 4],
    ...     "email": ["a@x.org", "a@x.org", None, None],
    ...     "device": [None, "d7", "d7", "d9"],
    ... }
    >>> people = pcgraph.link(visits, ["email", "device"], id="visit")
    >>> people.count, people.members().tolist()
    (2, [1, 2, 3])
    """
    with running(progress, options):
        question = ask(source, keys, id, max_records, options)
        return answer(question, previous, threads, comm, counts_values=False).parts


def ask(
    source: object,
    keys: str | Iterable[str | int],
    id_: str | int | None,
    max_records: int | None,
    options: ReadOptions,
) -> Question:
    name = None if id_ is None else str(id_).strip()
    most = None if max_records is None else check_whole("max_records", max_records, 1)
    return Question(source, key_names(keys, name, options), name, most, options)


def answer(
    question: Question, previous: object, threads: int | None, comm: object, counts_values: bool
) -> Linked:
    """Without `counts_values`, neither the commonest values nor the hubs are listed."""

    def find() -> Linked:
        if comm is None:
            return read_rows(question, resolve_threads(threads)).finish(counts_values)[0]
        from pcgraph.link._mpi import link_over_ranks

        return link_over_ranks(comm, question, threads, counts_values)

    linked = with_names(find, previous, threads, comm)
    if not linked.parts.num_edges:
        if question.options.get("where"):
            warn_of_no_rows(question.options)
        else:
            warn("there are no rows, and so no records")
    return linked


def with_names(
    find: Callable[[], Linked], previous: object, threads: int | None, comm: object = None
) -> Linked:
    if previous is None:
        return find()
    from pcgraph.cc._names import keeping_names

    found: list[Linked] = []

    def find_parts() -> Components:
        found.append(find())
        return found[0].parts

    parts = keeping_names(find_parts, previous, threads, comm)
    return found[0]._replace(parts=parts)


def read_rows(question: Question, threads: int, keeps_rows: bool = False) -> Linker:
    # With a secret in the hash, no input can be made to collide.
    linker = Linker(question, os.urandom(32), threads, keeps_rows)
    reader = RowReader(question, threads)
    reader.run(linker.take)
    reader.report()
    return linker
