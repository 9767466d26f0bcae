"""Local-basis finders."""
