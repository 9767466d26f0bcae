"""Kickmix circuits: reversible arithmetic with measured uncomputation, as text or in binary.

`text.py` and `binary.py` each make the same `Listing`, with an array for each part of an instruction. Start with
`listing.py`. `building.py` turns that into a circuit, and `stack.py` works out the conditions that are pushed and
popped, each of which keeps the value that its bit had then.
"""
