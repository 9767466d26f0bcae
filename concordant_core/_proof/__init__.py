"""Proving that the state stays concordant, or that it does not."""
