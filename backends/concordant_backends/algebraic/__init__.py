"""Real algebraic numbers."""
