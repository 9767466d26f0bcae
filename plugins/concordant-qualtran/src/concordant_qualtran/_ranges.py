"""The values that a bloq's inputs may take, as assumptions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import qualtran
from qualtran.symbolics import is_symbolic

from concordant_core import InputError
from concordant_qualtran._registers import Word, name_of

# The types that have a range, with the attribute that holds its end.
_BOUNDS = {
    qualtran.BQUInt: "iteration_length", qualtran.BCUInt: "bound", qualtran.QGF: "order", qualtran.CGF: "order",
    qualtran.QMontgomeryUInt: "modulus", qualtran.CMontgomeryUInt: "modulus",
}  # fmt: skip


def ranges_of(bloq: Any, lefts: Iterable[Word]) -> list[str]:
    """One assumption for each left word that cannot hold every string of bits."""
    moduli = _moduli(bloq)
    return [text for word in lefts for text in _range(word, moduli.get(word.name), name_of(bloq))]


def _moduli(bloq: Any) -> dict[str, Any]:
    """Some of Qualtran's modular bloqs have plain registers. Another class may mean anything by an attribute `mod`."""
    while type(bloq).__module__.startswith("qualtran.") and hasattr(bloq, "subbloq"):
        bloq = bloq.subbloq
    if not any(kind.__module__.startswith("qualtran.bloqs.mod_arithmetic.") for kind in type(bloq).__mro__):
        return {}
    numbers = (each for each in bloq.signature if isinstance(each.dtype, qualtran.QUInt | qualtran.QMontgomeryUInt))
    return {register.name: getattr(bloq, "mod", None) for register in numbers}


def _range(word: Word, modulus: Any, owner: str) -> Iterator[str]:
    dtype, width = word.dtype, len(word.digits)
    name = word.name if word.name.partition("[")[0].isidentifier() else repr(word.name)
    if isinstance(dtype, qualtran.QIntOnesComp | qualtran.CIntOnesComp):
        # Qualtran has no negative zero.
        yield f"old({name}[:]) != {(1 << width) - 1}"
    elif isinstance(dtype, qualtran.QGFPoly | qualtran.CGFPoly):
        if (order := int(dtype.qgf.order)) < 1 << (step := int(dtype.qgf.bitsize)):
            yield from (f"old({name}[{low}:{low + step}]) < {order}" for low in range(0, width, step))
    else:
        own = (getattr(dtype, attribute) for kind, attribute in _BOUNDS.items() if isinstance(dtype, kind))
        if bounds := [bound for bound in (*own, modulus) if bound is not None]:
            if is_symbolic(*bounds):
                raise InputError(f"the range of the register {word.name!r} of the bloq {owner} is symbolic")
            if (bound := int(min(bounds))) < 1 << width:
                yield f"old({name}) < {bound}"
