"""Qualtran's bloqs as Concordant circuits, and proofs about them."""

from concordant_qualtran._circuits import from_qualtran
from concordant_qualtran._verifying import verify_bloq

__all__ = ["from_qualtran", "verify_bloq"]
