"""Stim's circuit format."""
