from pcgraph.reader.parser._table cimport Table


# Fill in what each column is for, from a `Rows` and the `Settings`.
cdef int assign_roles(Table* table, section, settings) except -1
