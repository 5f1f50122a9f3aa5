"""The data language of UCINET."""
