"""What surrounds every job that reads a graph."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any, NoReturn

from pcgraph.core._errors import InputError, hearing
from pcgraph.core._memory import limited_memory
from pcgraph.core._report import reporting
from pcgraph.core._urls import using_storage

_held_outputs: ContextVar[ExitStack | None] = ContextVar("held outputs", default=None)


@contextmanager
def running(progress: bool, options: Mapping[str, Any]) -> Iterator[None]:
    """Run a job with its progress bars, its `memory_limit`, `storage_options` and `strict`."""
    with ExitStack() as stack, reporting(progress), limited_memory(options.get("memory_limit")):
        stack.enter_context(using_storage(options.get("storage_options")))
        if options.get("strict"):
            stack.enter_context(strictly())
        yield


@contextmanager
def strictly() -> Iterator[Callable[[str], NoReturn]]:
    """Make a warning an error, and name no output file before the end. Yield the listener."""
    refused: list[str] = []

    def refuse(message: str) -> NoReturn:
        refused.append(message)
        raise InputError(message)

    with ExitStack() as outputs:
        token = _held_outputs.set(_held_outputs.get() or outputs)
        try:
            with hearing(refuse):
                yield refuse
        finally:
            _held_outputs.reset(token)
        if refused:  # It was raised on another thread, or taken for some other ValueError.
            raise InputError(refused[0])


@contextmanager
def output_lifetime() -> Iterator[ExitStack]:
    """Yield the stack on which to enter a draft, which gets its name when the stack ends well.

    That is at once, unless the job is strict: a later warning must leave no output.
    """
    with ExitStack() as own:
        yield own
        if (held := _held_outputs.get()) is not None:
            held.enter_context(own.pop_all())
