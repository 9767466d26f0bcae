"""Bit-sliced samplers."""
