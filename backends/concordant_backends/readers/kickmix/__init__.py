"""Kickmix circuits, as text and in binary. Both become a `Listing`, and that becomes a circuit."""
