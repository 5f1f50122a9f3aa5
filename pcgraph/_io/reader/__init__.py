"""From bytes to batches of edges. The reader knows no algorithm."""
