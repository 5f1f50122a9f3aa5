"""Formats in which graph tools exchange whole documents: XML, GML, DOT, JSON and workbooks."""
