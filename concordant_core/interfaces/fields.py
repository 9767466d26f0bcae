"""Fields: exact matrices over number fields, and polynomials over the rationals."""

from concordant_core._algebra.fields import GAUSSIAN, Element, Field, NumberField, Polynomial, Store

__all__ = ["GAUSSIAN", "Element", "Field", "NumberField", "Polynomial", "Store"]
