"""Chapter 8: statistical tables, and many series.

Read the files in this order. The numbers are the sections of the chapter.

_critical.py  8.8        the statistical tables
_pca.py       8.16–8.17  principal components, and the number of factors
_favar.py     8.18       the factor-augmented VAR
"""
