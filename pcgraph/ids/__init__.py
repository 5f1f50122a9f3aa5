"""Ids as labels: from what a file calls a vertex, to a code, to its place among the ids."""
