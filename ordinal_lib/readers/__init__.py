"""From files and data frames to Samples. Not in the paper.

`request` takes a row for each person or count, and `counts` a table of counts. `formats` picks the reader:
`delimited`, `sheets`, `labelled` or `frames`. `layout` and `grids` hold the guesses about where
the data are in a file.
"""
