"""Files to columns or tables of counts, and from there to Samples. Not in the paper.

`formats` picks the reader: `delimited`, `sheets` or `labelled`. `survey` takes one row per
person and `counts` a table of counts. `request` serves the command and the notebooks.
"""
