"""The exact distribution of some digits of the outcome."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from math import prod

from concordant_core._base.errors import LimitError, PluginError, UndecidedError
from concordant_core._circuit.quantum.states import Distribution
from concordant_core._config.config import Config
from concordant_core._counting.asking import first_answer
from concordant_core._labels.digits import Labels, all_labels
from concordant_core._labels.draws import Output, Readout
from concordant_core._labels.history import History
from concordant_core._labels.trajectories import EvenTrajectories
from concordant_core._numbers.exact import Real, simplest
from concordant_core._program.state import FinalState

# Where there might be too many outcomes, counters list up to this many all the same.
_SPARSE = 2**16
# With so few outcomes, these many random inputs are all but sure to repeat one this often.
_TRIALS, _REPEATS = 2048, 12


def _product(sizes: Iterable[int]) -> int:
    """By powers, since a noisy history has a great many sizes."""
    return prod(size**count for size, count in Counter(sizes).items())


def _choices(row: Distribution) -> int:
    return sum(map(bool, row))


def _most_outcomes(history: History, plain: Sequence[int], readouts: Sequence[Readout]) -> int:
    """A bound on how many outcomes can occur: by the values of the digits, or by what is random."""
    sources, steps = history.past([*plain, *(wire for readout in readouts for wire in readout.given)])
    varying = {wire for wire in sources if len(history.support[wire]) > 1}
    by_cause = _product(len(history.support[wire]) for wire in varying)
    by_value = 1
    for targets, _, controls, _ in steps:
        if not varying.isdisjoint(targets + controls):
            varying.update(targets)
    for readout in readouts:
        by_cause *= max(map(_choices, readout.table.values()))
        by_value *= sum(map(any, zip(*readout.table.values(), strict=True)))
    return min(by_cause, by_value * _product(history.dims[wire] for wire in plain if wire in varying))


def _law(history: History, wires: tuple[int, ...], most: int, config: Config) -> Mapping[Labels, Real]:
    return first_answer(config, lambda counter: counter.law(history, wires, most))


def _sparse_law(
    history: History, wires: tuple[int, ...], readouts: Sequence[Readout], config: Config
) -> Mapping[Labels, Real] | None:
    """The law of the wires, if few labels occur together on them and the readouts make few outcomes of those."""
    most = config.limits.outcomes
    if _product(min(map(_choices, readout.table.values())) for readout in readouts) > most:
        return None
    # Counters can take long to decline, so they are not asked where nearly every input has an outcome of its own.
    if len(set(EvenTrajectories(history, wires, _TRIALS).codes(wires).tolist())) > _TRIALS - _REPEATS:
        return None
    with suppress(UndecidedError):
        law = _law(history, wires, min(most, _SPARSE), config)
        givens = [(readout, list(map(wires.index, readout.given))) for readout in readouts]
        if sum(prod(_choices(_row(readout, given, x)) for readout, given in givens) for x in law) <= most:
            return law
    return None


def distribution(state: FinalState, positions: Sequence[int], config: Config) -> Mapping[Labels, Real]:
    outputs, history = state.read(positions), state.history
    plain = list(dict.fromkeys(output.place for output in outputs if output.readout is None))
    readouts = list(dict.fromkeys(output.readout for output in outputs if output.readout is not None))
    wires = tuple(dict.fromkeys([*plain, *(wire for readout in readouts for wire in readout.given)]))
    try:
        config.limits.check("outcomes", _most_outcomes(history, plain, readouts), "the number of possible outcomes")
    except LimitError as error:
        if (law := _sparse_law(history, wires, readouts, config)) is None:
            raise LimitError(f"ask for fewer digits with --bits, or for one --outcome: {error.message}") from None
    else:
        law = _law(history, wires, config.limits.outcomes, config)
    columns = [Output(None, wire) for wire in wires]
    wanted = set(outputs)
    for k, readout in enumerate(readouts):
        later = {Output(None, wire) for other in readouts[k + 1 :] for wire in other.given}
        given = [columns.index(Output(None, wire)) for wire in readout.given]
        kept = [j for j, column in enumerate(columns) if column in wanted or column in later]
        law = _through(law, readout, given, kept)
        columns = [columns[j] for j in kept] + [Output(readout, digit) for digit in range(len(readout.dims))]
    place = {column: j for j, column in enumerate(columns)}
    order = [place[output] for output in outputs]
    return {tuple([labels[j] for j in order]): simplest(p) for labels, p in law.items()}


def _row(readout: Readout, given: Sequence[int], labels: Labels) -> Distribution:
    """`given` has the places of the readout's wires among the labels."""
    row = readout.table.get(tuple([labels[j] for j in given]))
    if row is None:
        raise PluginError("a counter gave labels that cannot occur, or the saved program has been altered")
    return row


def _through(
    law: Mapping[Labels, Real], readout: Readout, given: Sequence[int], kept: Sequence[int]
) -> dict[Labels, Real]:
    result: dict[Labels, Real] = {}
    for labels, p in law.items():
        start = tuple([labels[j] for j in kept])
        for digits, q in zip(all_labels(readout.dims), _row(readout, given, labels), strict=True):
            if q:
                key = start + digits
                result[key] = result[key] + p * q if key in result else p * q
    return result
