# Cython modules alone use this one, through _boruvka.pxd.
