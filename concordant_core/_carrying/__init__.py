"""Carrying on past a gate that could not be proved concordant."""
