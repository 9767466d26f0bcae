"""Verdicts, their evidence, and the page that shows them."""
