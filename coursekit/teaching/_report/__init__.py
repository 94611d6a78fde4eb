"""Any notebook as a report without its code.

report.py  runs it, and writes the files
choice.py  which cells go in, and what their author should know of the rest
parts.py   their text and outputs as HTML
"""
