"""Attained bounds: the most extreme accepted points that annealing finds. The paper's Section 5.3.

`annealing` is the paper's search, with its mixture of local and global `proposals`, on one
`problem`. Ours are the coordinates (`chart`), the starting points (`ball_walk`, `scouts`), the
shortcut through the test (`screening`) and the pooling of starts (`rounds`).
"""
