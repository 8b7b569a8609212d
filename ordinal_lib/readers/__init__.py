"""From files and data frames to Samples. Not in the paper.

docs/formats.md has the rules that they follow, and docs/source.md what each module does.
"""
