"""An instructor's own course, and how it and its corrections reach a student's folder.

settings.py   reads `course.toml`, and says which notebooks are in the course
new.py        makes such a course, with the files in template/ and the package that wheel.py packs
check.py      finds its faults: links.py those of its text, and trial.py those that show as it runs
publish.py    makes it ready to hand out
copies.py     what a student gets of it
source.py     fetches it from a folder, a zip or git
update.py     brings a student's folder up to date, and record.py is what that folder remembers
merge.py      does so for one notebook, by what given.py knows of the copy that was handed out
"""
