"""Keep on disk the arcs that do not fit in memory."""
