from pcgraph._io.reader.parser._table cimport Table


# Fill in what each column is for, from a `Rows` and the `Settings`. Keep what it returns alive.
cdef list assign_roles(Table* table, section, settings)
