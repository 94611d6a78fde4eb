"""An instructor's own course, and how it and its corrections reach a student's folder.

settings.py   reads `course.toml`, and says which notebooks are in the course
new.py        makes such a course, with the files in template/ and the package that wheel.py packs
check.py      finds its faults: links.py those of its text, and trial.py those that show as it runs
publish.py    makes it ready to hand out
copies.py     what a student gets of it
source.py     fetches it from a folder, a zip or git
plan.py       works out what an update would do to a student's folder, and record.py is what that remembers
update.py     carries it out, but for the notebooks that servers.py finds open
merge.py      does so for one notebook, by what given.py knows of the copy that was handed out
stale.py      says which answers must then be looked at again
"""
