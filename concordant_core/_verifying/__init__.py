"""Proofs about every input and every measurement result: claims, clean wires and phases."""
