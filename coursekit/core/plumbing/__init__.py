"""What every method needs, and no chapter teaches. You can follow the mathematics without reading this.

_inputs.py     checking a user's arguments
_data.py       checking a user's series: every function takes its data through here
_dates.py      the time axis: its gaps, seasons, and the dates that follow
_order.py      one date for each row, oldest first
_labels.py     which dates an index of text or codes stands for
_spelling.py   one date as people write it
_shapes.py     many at once, by the few shapes that they have
_written.py    a column of written dates
_calendars.py  the rule behind the dates: even steps, months or working days
_matching.py   several series side by side
_mismatch.py   what to say if their dates differ
_future.py     future regressors, matched by name and by date
_names.py      picking variables and shocks by name
_results.py    how a result prints
_tests.py      a test, and its null distribution
_forecasts.py  a forecast, and the way back from logs to units
_progress.py   a progress bar for long jobs
"""
