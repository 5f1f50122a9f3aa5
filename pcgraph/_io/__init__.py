"""Input and output: bytes, formats, tables of results and plots."""
