"""What every layer needs: errors, limits, files and long tables. It imports nothing else of Concordant.

Whatever is raised on purpose is in `errors.py`, and bad input carries its place. Every size limit is in `limits.py`,
and is lent to a run through a context variable, so threads do not share one. `files.py` alone reads and writes bytes.
`tables.py` keeps millions of operations or steps as rows of integers.
"""
