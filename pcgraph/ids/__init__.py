"""Ids as labels: from what a file calls a vertex, to a code, to its position among the ids."""
