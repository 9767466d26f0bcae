"""Real algebraic numbers: a minimal polynomial with a chosen root."""

from concordant_core._algebra.polynomials import enclose, primitive, root_bound, sign_at
from concordant_core._algebra.roots import Algebraic, RealRoot

__all__ = ["Algebraic", "RealRoot", "enclose", "primitive", "root_bound", "sign_at"]
