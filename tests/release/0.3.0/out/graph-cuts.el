bob zoë
x y
