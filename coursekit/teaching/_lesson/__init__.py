"""The loop of an exercise: answer, verdict, hint, solution, and coming back to what was missed.

parts.py      reads exercises and predictions from an instructor's cells, and names.py reads their code
seal.py       makes the students' copy, whose first cell of code makes a `Lesson`
hook.py       catches an answer cell as it is run, and attempt.py runs it apart from the chapter
book.py       holds the running chapter, and judges by its keys
tutor.py      conducts one exercise, and predict.py one prediction
card.py       shows either, with markup.py and the files in front/
progress.py   remembers
home.py       the start page and the review, and backup.py their download and restore
"""
