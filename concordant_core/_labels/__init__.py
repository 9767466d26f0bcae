"""The classical side of a run: wires, their inputs, and reversible steps."""
