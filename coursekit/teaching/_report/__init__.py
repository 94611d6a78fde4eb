"""Any notebook as a report without its code.

report.py  runs it, and writes the files
parts.py   which cells go in, and their text and outputs as HTML
"""
