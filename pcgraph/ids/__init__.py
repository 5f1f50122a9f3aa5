"""Ids as labels: from what a file calls a vertex, to a slot, to its place among the ids."""
