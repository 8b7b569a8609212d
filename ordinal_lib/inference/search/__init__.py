"""Attained bounds: the most extreme accepted points that annealing finds. The paper's Section 5.3.

`annealing` is the paper's search, a mixture of local and global `proposals`, on one `problem`.
Ours are the local moves and their coordinates (`chart`), the starting points (`ball_walk`,
`scouts`), the shortcut through the test (`screening`) and the pooling of starts (`rounds`).
"""
