"""Fields: exact matrices over number fields, and polynomials over the rationals."""

from concordant_core._algebra.fields import (
    GAUSSIAN,
    Element,
    Field,
    GaussianField,
    GaussianStore,
    NumberField,
    Polynomial,
    Store,
)
from concordant_core._numbers.gaussian.rationals import Gaussians

__all__ = [
    "GAUSSIAN",
    "Element",
    "Field",
    "GaussianField",
    "GaussianStore",
    "Gaussians",
    "NumberField",
    "Polynomial",
    "Store",
]
