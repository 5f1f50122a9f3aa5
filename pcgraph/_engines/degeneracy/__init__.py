"""Core numbers, and the ordering of vertices that keeps every list of earlier neighbours short."""
