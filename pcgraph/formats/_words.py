"""Split the lines of lists and matrices, where blanks and one other mark separate words."""

_SEPARATORS = (b";", b",")


def split_words(line: bytes, separator: bytes | None) -> list[bytes]:
    return line.replace(separator or b" ", b" ").split()


def separator_in(lines: list[bytes]) -> bytes | None:
    """Return a mark that these lines have, and that none with several words lacks."""
    for mark in _SEPARATORS:
        others = [line for line in lines if mark not in line]
        if len(others) < len(lines) and all(len(line.split(None, 1)) < 2 for line in others):
            return mark
    return None
