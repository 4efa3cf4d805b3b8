function: mine.py:grow_ball
tries: 4
