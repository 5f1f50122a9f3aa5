# Cython modules alone use this one, through _decimals.pxd.
