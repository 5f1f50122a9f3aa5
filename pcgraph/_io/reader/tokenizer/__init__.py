"""Text to tokens and numbers, with one algorithm over a thin layer for each CPU."""
