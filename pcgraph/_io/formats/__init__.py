"""One file a format: each knows itself by its content, reads its header, and names its body."""
