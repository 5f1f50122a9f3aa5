"""Name an option in a message as its user would type it: a command's flag, or a Python keyword."""

from collections.abc import Iterator
from contextlib import contextmanager

# Not a context variable, as messages are also made on threads that inherit none.
_is_command = False


@contextmanager
def naming_flags() -> Iterator[None]:
    """Have `option` name flags for the length of a command."""
    global _is_command
    before, _is_command = _is_command, True
    try:
        yield
    finally:
        _is_command = before


def option(name: str, value: object = ...) -> str:
    """Spell an option, with its value if one is given, ready to paste.

    >>> option("weight_column", "trip time"), option("header", False), option("encoding")
    ("weight_column='trip time'", 'header=False', 'encoding=')
    >>> with naming_flags():
    ...     option("weight_column", "trip time"), option("header", False), option("encoding")
    ("--weight-column 'trip time'", '--no-header', '--encoding')
    """
    if not _is_command:
        return f"{name}=" if value is ... else f"{name}={value!r}"
    flag = name.replace("_", "-")
    if value is ... or isinstance(value, bool):
        return f"--no-{flag}" if value is False else f"--{flag}"
    import shlex

    words = [shlex.quote(str(each)) for each in (value if isinstance(value, list) else [value])]
    return " ".join(f"--{flag}{'=' if word.startswith('-') else ' '}{word}" for word in words)


def flag_or_keyword(flag: str, keyword: str) -> str:
    """Choose between two spellings that `option` cannot derive from one name."""
    return flag if _is_command else keyword
