"""What every method needs, and no chapter teaches. You can follow the mathematics without reading this.

_inputs.py    checking a user's series and arguments
_dates.py     which dates are missing, and which come next
_names.py     picking variables and shocks by name
_results.py   how a result, a test and a forecast print
_progress.py  a progress bar for long jobs
"""
