"""Symbols for numbers that are too long to multiply out, or that need a square root.

A number with symbols is not zero if a ball around it misses zero, and zero if its terms cancel. Where neither can be
shown, the question raises `LongNumberError` and is never guessed. Symbols are made only in a pass that gives nothing
but a verdict, so no program holds one. Start with `symbols.py`. `abbreviations.py` and `surds.py` make them.
"""
