"""Show users' text without letting it act on a terminal."""


def printable(text: str) -> str:
    """Spell out control characters, so that an id cannot move the cursor or break a line."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quote(text: str | bytes, most: int = 60) -> str:
    """Quote a piece of input for a message, shortened if need be."""
    if isinstance(text, bytes):
        text = text[: 4 * most + 4].decode(errors="backslashreplace")
    return f'"{printable(text[:most])}{"..." if len(text) > most else ""}"'


def count_of(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def folded(text: str) -> str:
    """Return the one spelling of all that differ only in case or Unicode composition."""
    from unicodedata import normalize

    return normalize("NFC", normalize("NFD", text).casefold())
