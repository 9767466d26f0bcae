"""The direct step for a dense gate on bases of Gaussian rationals, as products of whole matrices in the field."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from concordant_core._circuit.gates import Gate
from concordant_core._numbers.gaussians import Gaussians
from concordant_core._numbers.lines import Line, completed, line_through, overlap
from concordant_core._proof.finding import Finding
from concordant_core._states.bases import LocalBasis
from concordant_core._states.families import line_bras


def dense_images(
    gate: Gate, old: Sequence[LocalBasis], sources: Sequence[int], finding: Finding
) -> tuple[list[LocalBasis], list[int]] | None:
    """The product basis that the gate takes these labels into, if there is one, and their labels in it.

    A few entries tell what each qudit's basis would have to be, and one product checks all of it.
    """
    dims, size, matrix = gate.dims, prod(gate.dims), finding.states_after(old, gate).matrix
    entries = matrix.integers()
    assert entries is not None
    if _plainly_entangled(entries, dims, sources):
        return None
    guesses = []
    for qudit, basis in enumerate(old):
        lines = _lines(entries, dims, qudit, sources)
        if lines is None:
            return None
        guesses.append(completed(lines, basis.lines))
    images: dict[int, int] = {}
    for index in (line_bras(finding.algebra, tuple(guesses)) @ matrix).support():
        image, source = divmod(index, size)
        images[source] = -1 if source in images else image
    ends = [images[source] for source in sources]
    if -1 in ends:
        return None
    bases = [
        b if lines is b.lines else finding.table.intern_lines(lines) for b, lines in zip(old, guesses, strict=True)
    ]
    if any(basis.lines != lines for basis, lines in zip(bases, guesses, strict=True)):
        # A basis that was known has its own order.
        order = [0]
        for basis, guess in zip(bases, guesses, strict=True):
            order = [label * len(guess) + basis.lines.index(line) for label in order for line in guess]
        ends = [order[end] for end in ends]
    return bases, ends


def _plainly_entangled(states: Gaussians, dims: tuple[int, ...], sources: Sequence[int]) -> bool:
    """Whether a state fails one test of a product: as a matrix of qudit 0 by the rest, its corners have rank one."""
    (real, imag, _), size = states, prod(dims)
    last, right = (size - 1) * size, (size // dims[0] - 1) * size
    for a in sources:
        b, c, d = a + right, a + last - right, a + last
        if real[a] * real[d] - imag[a] * imag[d] != real[b] * real[c] - imag[b] * imag[c]:
            return True
    return False


def _lines(states: Gaussians, dims: tuple[int, ...], qudit: int, sources: Sequence[int]) -> list[Line] | None:
    """The qudit's vectors if the states are products, until only one is missing. `None` if they are not orthogonal."""
    (real, imag, _), size, dimension = states, prod(dims), dims[qudit]
    step = prod(dims[qudit + 1 :]) * size
    found: list[Line] = []
    for index in sources:
        while not (real[index] or imag[index]):
            index += size
        start = index - index // step % dimension * step
        line = line_through([(real[k], imag[k]) for k in range(start, start + dimension * step, step)])
        if line not in found:
            if any(overlap(line, other) != (0, 0) for other in found):
                return None
            found.append(line)
            if len(found) == dimension - 1:
                break
    return found
