"""How a circuit keeps its operations: as rows of integers, so that millions of them are no Python objects.

A row names its action and conditions by number, and only what fits the circuit's qudits and bits is ever added. Start
with `table.py`. `layout.py` checks one operation and owns the messages. `batches.py` takes a reader's whole array, and
hands `layout.py` only the rows that are new in kind or may be at fault.
"""
