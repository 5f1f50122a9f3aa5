"""Data frames, arrays and Parquet files as parts of a graph."""
