"""Provers: each settles some of what `verify` asks, and declines the rest."""
