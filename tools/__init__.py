"""Commands for developing Concordant. Run them from the checkout, as `python -m tools.NAME`."""
