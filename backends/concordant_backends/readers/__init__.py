"""Circuit formats."""
