"""The course for reading: as a static site or a PDF, both built by Sphinx with MyST-NB.

pages.py   runs the chapters, and has Sphinx build them
site.py    puts the pages in a folder, and paper.py prints them
"""
