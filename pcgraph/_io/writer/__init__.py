"""Text formatted in parallel, into files that appear whole or not at all."""
