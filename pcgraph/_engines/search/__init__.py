"""Parallel depth-first search with work stealing, for `puzzle` and `clique`. Nothing is public."""
