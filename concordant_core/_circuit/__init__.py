"""The circuit model."""
