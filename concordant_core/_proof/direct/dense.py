"""The direct step for a dense gate on bases of Gaussian rationals, as products of whole matrices in the field."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from concordant_core._circuit.quantum.gates import Gate
from concordant_core._numbers.gaussian.rationals import Gaussians
from concordant_core._numbers.gaussian.rays import Line, are_orthogonal, completed, line_through
from concordant_core._proof.bases.families import line_bras
from concordant_core._proof.bases.finding import Finding
from concordant_core._states.bases import LocalBasis


def dense_images(
    gate: Gate, old: Sequence[LocalBasis], sources: Sequence[int], finding: Finding
) -> tuple[list[LocalBasis], list[int]] | None:
    """The product basis that the gate takes these labels into, if there is one, and their labels in it.

    A few entries tell what each qudit's basis would have to be, and one product checks all of it.
    """
    states = finding.states_after(old, gate)
    size, entries = states.size, states.matrix.integers()
    assert entries is not None
    guesses, step = [], size * size
    for basis in old:
        step //= basis.dimension
        if (guess := _guess(entries, size, step, basis.lines, sources)) is None:
            return None
        guesses.append(guess)
    support = (line_bras(finding.algebra, tuple(guesses)) @ states.matrix).support()
    # Each column has an entry, so a source is in the basis just if its column has no second.
    columns = [index % size for index in support]
    if len(support) > size and max(map(Counter(columns).__getitem__, sources)) > 1:
        return None
    bases, order = [], [0]
    for basis, guess in zip(old, guesses, strict=True):
        bases.append(new := basis if guess is basis.lines else finding.table.intern_lines(guess))
        # A basis that was known has its own order.
        labels = list(map(new.lines.index, guess))
        order = [high * len(guess) + label for high in order for label in labels]
    images = dict(zip(columns, support, strict=True))
    return bases, [order[images[source] // size] for source in sources]


def _guess(
    states: Gaussians, size: int, step: int, old: tuple[Line, ...], sources: Sequence[int]
) -> tuple[Line, ...] | None:
    """A qudit's basis if the states are products. Its digit moves an entry's index by `step`.

    The first states leave no choice. The last is tried as well, since most gates that need a finder fail there.
    """
    (real, imag, _), span = states, step * len(old)

    def line(index: int) -> Line:
        while not (real[index] or imag[index]):
            index += size
        start = index - index % span + index % step
        return line_through([(real[k], imag[k]) for k in range(start, start + span, step)])

    found: list[Line] = []
    for new in map(line, sources):
        if new not in found:
            if found and not are_orthogonal([*found, new]):
                return None
            found.append(new)
            if len(found) == len(old) - 1:
                break
    guess = completed(found, old)
    return guess if line(sources[-1]) in guess else None
