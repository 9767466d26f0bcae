"""The compiled program and its files."""
