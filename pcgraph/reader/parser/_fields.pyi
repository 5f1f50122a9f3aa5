from pcgraph.reader.parser._sections import Quoting

def split_row(
    row: bytes, delimiter: bytes | None, quoting: Quoting = "csv"
) -> list[bytes] | None: ...
