"""Exact weighted counters."""
