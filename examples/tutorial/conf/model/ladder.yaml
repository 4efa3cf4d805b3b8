function: mine.py:ladder
n: 1000
width: 10
