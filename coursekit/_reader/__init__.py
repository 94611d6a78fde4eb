"""A user's own file becomes series on a time index. `series.py` takes these steps:

formats.py, text.py     bytes become a grid of cells (grid.py)
table.py, axis.py       the table is found in the grid, by its dates
rows.py                 and none of its rows may be lost
undated.py              if it has no dates, its rows are counted from a given period
frame.py, columns.py    its columns become series
numbers.py, codes.py    and their cells become numbers
"""
