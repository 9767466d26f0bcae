"""A program as a file: JSON that Concordant reads back, and OpenQASM for other tools.

A file of any released version opens whole and keeps its shots. Everything in it is checked as it is read, because the
samplers index memory with it. The file calls a subsystem a "frame".
docs/formats.md has the layout. Start at `saving.py`.
"""
