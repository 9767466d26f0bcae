"""Hooks and the registry that they fill."""
