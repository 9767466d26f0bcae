"""The public functions and classes, which check their arguments and hand the work to the layers below.

Start at `functions.py`: `load` gives a circuit, `check` a report, and `compile` a program. All that is asked of a
program goes through a `Question` (`questions.py`), which the command line uses too. Heavy modules are imported only
when a call needs them.
"""
