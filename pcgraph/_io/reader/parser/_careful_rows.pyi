# Cython modules alone use this one, through _careful_rows.pxd.
