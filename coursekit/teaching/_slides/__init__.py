"""A chapter as slides, in jupyterlab-slideshow. The deck is a copy, so a lecture changes no file.

deck.py        chooses the slides, with their headings and notes
room.py        serves them, and remembers where a lecture ended
deck.js        fits each to the screen, and aids.js adds the overview and the speaker's window
rehearsal.py   goes through them in a browser, to print them or to find those that do not fit
"""
