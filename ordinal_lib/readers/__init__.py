"""Files and data frames to columns or tables of counts, and on to Samples. Not in the paper.

`formats` picks the reader: `delimited`, `sheets`, `labelled` or `frames`. `survey` takes one row
per person and `counts` a table of counts. `request` serves the command and the notebooks.
"""
