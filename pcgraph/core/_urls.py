"""Know a URL from a path, keep its secrets out of messages, and hold the job's storage options."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_options: ContextVar[Mapping[str, Any] | None] = ContextVar("storage_options", default=None)


class Url(str):
    """A URL as it may be shown. Only `whole` has its password and its query."""

    whole: str

    def __new__(cls, whole: str) -> "Url":
        url = super().__new__(cls, without_secrets(whole))
        url.whole = whole
        return url

    def __add__(self, end: str) -> "Url":
        return Url(self.whole + end)


def resolved(name: "str | os.PathLike[str]") -> str:
    """Return a `Url` for a name that is one, and otherwise a path. `file://` starts a path."""
    name = os.fspath(name)
    if isinstance(name, Url) or "://" not in name or os.path.lexists(name):
        return name
    if local := re.fullmatch(r"(?s)file://(?:localhost(?=/))?(.+)", name):
        from urllib.parse import unquote

        return local[1] if os.path.lexists(local[1]) else unquote(local[1])
    return Url(name) if re.match(r"(\w+::)*[A-Za-z][\w+.-]+://", name) else name


def without_secrets(text: str) -> str:
    """Take the user, the password and the query out of every URL in a text."""
    text = re.sub(r"(?i)(https?://[^\s?]*)\?[^\s'\"]*", r"\1", text)
    text = re.sub(r"(://[^\s?]*)\?[^\s/='\"]+=[^\s'\"]*", r"\1", text)  # Else `?` is a wildcard.
    # A key may hold a slash. A user alone is a secret only to HTTP: to Azure it is a container.
    text = re.sub(r"://[^\s/:@]*:(?!\d+/|:)[^\s]*@", "://", text)
    return re.sub(r"(?i)(https?://)[^\s/]*@", r"\1", text)


@contextmanager
def using_storage(options: Mapping[str, Any] | None) -> Iterator[None]:
    """Give these options to the store of each URL that is opened meanwhile."""
    token = _options.set(options or _options.get())
    try:
        yield
    finally:
        _options.reset(token)


def storage_options() -> Mapping[str, Any]:
    return _options.get() or {}
