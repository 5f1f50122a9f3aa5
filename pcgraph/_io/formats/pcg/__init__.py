"""The `.pcg` file: a graph as its arrays, to be mapped and not parsed. See docs/architecture.md."""
