"""A user's own file becomes series on a time index. `series.py` takes these steps:

formats.py, text.py     bytes become a grid of cells (grid.py)
table.py, rows.py       the table is found in the grid, and none of its rows may be lost
axis.py, parts.py       by its dates, in one column or several
undated.py, counters.py or else its rows are counted from a given period
frame.py, columns.py    its columns become series
numbers.py, codes.py    and their cells become numbers
"""
