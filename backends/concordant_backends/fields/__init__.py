"""Exact matrices over number fields."""
