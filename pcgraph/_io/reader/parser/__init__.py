"""The parallel parser, with one small grammar for each shape of body."""
