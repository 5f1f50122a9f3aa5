# Cython modules alone use this one, through _regular_rows.pxd.
