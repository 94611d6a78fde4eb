"""`ck.table`: results set as a journal sets them, and saved for a report.

cells.py    a table's rows, and how a number is written in them
layout.py   the rows for fits, for tests, and for any other result
table.py    `table`, and what it gives
formats.py  the table as text, HTML, Markdown, CSV, Excel and Word
latex.py    and as LaTeX
"""
