"""Number fields and matrices, computed by the field and algebraic-number backends."""
