"""Exact numbers that belong to no backend."""
