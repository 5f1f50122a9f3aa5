"""Gives Python the names of the findings. The rest is in _chunks.pxd."""
