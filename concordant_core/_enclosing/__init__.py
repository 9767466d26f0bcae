"""States in fixed point, with proved bounds on their errors."""
