"""The readers, which turn the text of a file into a `Circuit`.

Each has a parser that takes one statement at a time, owns every message, and adds operations to the `Rows` of
`rows.py`. In a large file, `scanner.py` takes the plain statements many at a time with NumPy, in `chunks.py`. That only
saves time: the operations, lines, notes and errors are the parser's. Start with `real.py`, which is short and has both.
"""
