"""The options that choose a variant of the disjoint set, and which of them go together."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, TypedDict

from pcgraph.core._errors import UsageError, check_choice, check_whole
from pcgraph.core._text import quote
from pcgraph.core._types import MAX_VERTICES

if TYPE_CHECKING:
    import argparse

# In the order of the enums in _variants.pxd.
UNION_FINDS = ("serial", "global-lock", "hand-over-hand", "lock-free", "rem")
LINKINGS = ("index", "random", "rank")
PATH_COMPRESSIONS = ("none", "full", "constrained", "halving", "one-try", "two-try")
DEFAULT_STRIDE = 2


class Policy(NamedTuple):
    union_find: str = "lock-free"
    linking: str = "index"
    path_compression: str = "halving"
    stride: int = DEFAULT_STRIDE  # The k of constrained compression.

    @property
    def roots_are_smallest(self) -> bool:
        return self.linking == "index"

    def usable_threads(self, threads: int) -> int:
        """How many threads can unite at once."""
        return 1 if self.union_find == "serial" else threads


class PolicyOptions(TypedDict):
    union_find: str | None
    linking: str | None
    path_compression: str | None


def choose_policy(
    union_find: str | None = None, linking: str | None = None, path_compression: str | None = None
) -> Policy:
    """Fill in the defaults, and raise UsageError for a combination that makes no sense."""
    default = Policy()
    if union_find is None:
        union_find = default.union_find
    if linking is None:
        linking = "rank" if union_find == "serial" else default.linking
    if path_compression is None:
        path_compression = default.path_compression
    check_choice("union-find", union_find, UNION_FINDS)
    check_choice("linking", linking, LINKINGS)
    policy = Policy(union_find, linking, *_parse_compression(path_compression))
    _check_combination(policy)
    return policy


def refuse_policy(
    algorithm: str, union_find: str | None, linking: str | None, path_compression: str | None
) -> None:
    """Raise UsageError if any of these options was given to an algorithm that ignores them."""
    given = {"union-find": union_find, "linking": linking, "path-compression": path_compression}
    for name, value in given.items():
        if value is not None:
            raise UsageError(f"the {name} option does not apply to the {algorithm} algorithm")


def add_policy_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("variants of the disjoint set").add_argument
    add(
        "--union-find",
        choices=UNION_FINDS,
        metavar="NAME",
        help="the disjoint set: serial, global-lock, hand-over-hand, lock-free (default), rem",
    )
    add(
        "--linking",
        choices=LINKINGS,
        metavar="NAME",
        help="which root goes on top: index (default), random, rank (default for serial)",
    )
    add(
        "--path-compression",
        metavar="NAME",
        help="none, full, constrained[:K] (every K-th node), halving (default), one-try, two-try",
    )


def policy_options(args: argparse.Namespace) -> PolicyOptions:
    return PolicyOptions(
        union_find=args.union_find, linking=args.linking, path_compression=args.path_compression
    )


def _parse_compression(text: str) -> tuple[str, int]:
    name, colon, stride = str(text).partition(":")
    check_choice("path-compression", name, PATH_COMPRESSIONS)
    if not colon:
        return name, DEFAULT_STRIDE
    if name != "constrained" or not stride.isdecimal() or len(stride) > 20:
        raise UsageError(
            f"path-compression takes a number only as in constrained:4; not {quote(text)}"
        )
    return name, check_whole("the K of constrained:K", int(stride), 1, MAX_VERTICES)


def _check_combination(policy: Policy) -> None:
    if policy.linking == "rank" and policy.union_find not in ("serial", "global-lock"):
        raise UsageError(
            f"linking by rank needs union-find serial or global-lock: under {policy.union_find}, "
            "a rank could change while another thread compares it"
        )
    if policy.union_find == "hand-over-hand" and policy.linking != "index":
        raise UsageError("hand-over-hand takes its locks in index order, so it must link by index")
    if policy.union_find == "rem" and policy.path_compression in ("full", "constrained"):
        raise UsageError(
            f"rem stops before it reaches a root, which {policy.path_compression} path compression "
            "needs; use none, halving, one-try or two-try"
        )
