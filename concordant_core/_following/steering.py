"""Steered qubits: `|0> + exp(iφ)|1>`, where φ depends on more labels than a table can list.

Such a qubit is written as a sum over a new *variable*, which is its label, and φ goes into the ledger. Gates then act
on that label as on any other. The sum is done when the variable is in one label alone, and the two values of the phase
differ by a constant or by that and a half turn. The provers must show this for every input.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from concordant_core._circuit.branches import projectors_on
from concordant_core._circuit.classical.arithmetic import logic_of
from concordant_core._circuit.classical.expressions import Expression
from concordant_core._circuit.classical.logic import FALSE, TRUE, Literal
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.library import named_gate
from concordant_core._circuit.quantum.states import QUBIT_BASES
from concordant_core._following.blocks import Block, Blocks
from concordant_core._following.referee import Referee
from concordant_core._networks.phase_counter import PhaseCounter
from concordant_core._networks.phases import Phase
from concordant_core._numbers.angles import Angle, angle_sum
from concordant_core._numbers.vectors import Basis, standard_basis
from concordant_core._states.columns import in_turn

Z = standard_basis(2)
AXES = (Z, QUBIT_BASES["x"], QUBIT_BASES["y"])
# So many samples must show two values of a phase before the provers are asked.
_FEW_LANES, _LANES = 6, 24


class _Term(NamedTuple):
    """A node with an angle, and the function that it is at each value of a variable."""

    node: int
    at_zero: Literal
    at_one: Literal


class _TwoValues(NamedTuple):
    """A phase that is the `angle`, and a half turn more where the `sign` is 1."""

    angle: Angle
    sign: Literal


class Steering:
    """`variables` has the node of each variable that is still to be summed over, by its mark."""

    def __init__(self, blocks: Blocks, referee: Referee) -> None:
        self._blocks, self._network, self._referee = blocks, blocks.network, referee
        self.variables: dict[int, int] = {}
        self._last_mark = 1
        self._replaced: dict[int, dict[Literal, dict[int, Literal]]] = {}

    def steer(self, site: int, axes: Sequence[Basis] = AXES) -> bool:
        """Make a variable of a qubit's label about one of these axes, if both values are always equally likely."""
        blocks = self._blocks
        for axis in axes if blocks.dims[site] == 2 else ():
            meeting = blocks.meeting([blocks.block(site)])
            step = blocks.tables.after_branching(meeting.joined, projectors_on(axis), meeting.places([site]))
            if step.coins and step.keeps_phases:
                self._last_mark <<= 1
                variable = self._network.variable(-1, self._last_mark)
                self.variables[self._last_mark] = variable >> 1
                blocks.take(meeting, step, [variable])
                return True
        return False

    def release(self, site: int) -> bool:
        """Do the sum over a variable in this qubit's label, if it can be done."""
        block = self._blocks.block(site)
        marks = self._blocks.marks(block.wires) & ~self._blocks.fixed
        if not marks or not block.is_classical or len(block.wires) != 1 or block.table.dims != (2,):
            return False
        return any(self._sum_over(mark, block) for mark in reversed(list(self.variables)) if mark & marks)

    def _sum_over(self, mark: int, block: Block) -> bool:
        blocks, network, (label,) = self._blocks, self._network, block.wires
        variable = self.variables[mark]
        at_zero, at_one = self._images(variable, FALSE), self._images(variable, TRUE)
        offset, lanes = self._with(label, mark, at_zero), self._referee.lanes()
        gaps = [network.xor(offset, self._with(label, mark, at_one)) ^ 1]
        if network.sample(gaps[0]) & lanes:
            return False
        # From here on the variable is the qubit's label itself.
        low, high = self._images(variable, offset), self._images(variable, offset ^ 1)
        terms = [
            _Term(node, self._with(2 * node, mark, low), self._with(2 * node, mark, high))
            for node in blocks.ledger.steered
            if network.tossed[node] & mark
        ]
        if not self._seems_two_valued(terms):
            return False
        others = [each for each in blocks.companions(range(len(blocks.dims))) if each.sites != block.sites]
        others = [each for each in others if blocks.marks(each.wires) & mark]
        for wire in (wire for each in others for wire in each.wires):
            gaps.append(network.xor(self._with(wire, mark, at_zero), self._with(wire, mark, at_one)))
            if network.sample(gaps[-1]) & lanes:
                return False
        difference, angles = dict[int, Angle](), [blocks.ledger.total(term.node) for term in terms]
        for term, angle in zip(terms, angles, strict=True):
            _add(difference, term.at_one, angle, 1)
            _add(difference, term.at_zero, angle, -1)
        if not (found := self._two_values(difference, gaps)):
            return False
        for term in terms:
            blocks.ledger.remove(term.node)
        for term, angle in zip(terms, angles, strict=True):
            blocks.ledger.add(term.at_zero, angle)
        for each in others:
            blocks.put(each._replace(wires=tuple(self._with(wire, mark, at_zero) for wire in each.wires)))
        del self.variables[mark], self._replaced[variable]
        blocks.fixed |= mark
        self._restart(block, found)
        return True

    def _restart(self, block: Block, found: _TwoValues) -> None:
        """The qubit holds the sign in Z, and then meets H, the angle, and the basis that its label was in."""
        blocks, (site,) = self._blocks, block.sites
        columns = dict(zip(block.table.labels, block.table.columns, strict=True))
        basis = Gate("basis", (2,), (columns[0,], columns[1,]))
        blocks.block_of.pop(site, None)
        blocks.codes[site] = (found.sign,)
        meeting = blocks.meeting([blocks.block(site)])
        gate = in_turn(in_turn(named_gate("h"), named_gate("p", [found.angle])), basis)
        blocks.take(meeting, blocks.tables.after_gate(meeting.joined, gate, (0,)))

    def _seems_two_valued(self, terms: Sequence[_Term]) -> bool:
        """A quick look in floats, which only spares the work of a proof that would fail."""
        sample, rough, lanes = self._network.sample, self._blocks.ledger.steered, self._referee.some_lanes(_FEW_LANES)
        words = [(rough[node], sample(at_zero), sample(at_one)) for node, at_zero, at_one in terms]
        first, *others = (sum([x * ((b >> lane & 1) - (a >> lane & 1)) for x, a, b in words]) for lane in lanes)
        return all(abs((other - first + 0.5) % 1 - 0.5) < 1e-6 for other in others)

    def _two_values(self, terms: Mapping[int, Angle], gaps: Sequence[Literal]) -> _TwoValues | None:
        """The phase with these terms, if it has two values and all the `gaps` are always 0."""
        network, numbers = self._network, self._blocks.numbers
        varying = {node: each for node, angle in terms.items() if node and (each := numbers.simple(angle)) != Angle()}
        counter = PhaseCounter.of(list(varying.values()), len(varying), 1)
        amounts, half = {node: counter.amount(angle) for node, angle in varying.items()}, counter.modulus // 2
        lanes = self._referee.some_lanes(_LANES)
        sums = (sum(x for node, x in amounts.items() if network.samples[node] >> lane & 1) for lane in lanes)
        rest = next(sums) % half
        if any(each % half != rest for each in sums):
            return None
        phase = Phase(network, counter.modulus)
        for node, amount in amounts.items():
            phase.turn(2 * node, amount)
        phase.cancel_turns()
        upper, others = _halves(phase, rest)
        if not self._referee.never([*gaps, *others]):
            return None
        angle = terms.get(0, Angle())
        for node in filter(None, terms):
            each = numbers.snapped(terms[node])
            angle = angle_sum(angle, each, network.samples[node] >> lanes[0] & 1)
        sign = network.xor(upper, phase.whole_sign())
        return _TwoValues(numbers.snapped(angle), sign ^ network.sample(sign) >> lanes[0] & 1)

    def _images(self, variable: int, value: Literal) -> dict[int, Literal]:
        """What nodes become where a variable has this value, as far as that has been worked out."""
        return self._replaced.setdefault(variable, {}).setdefault(value, {variable: value})

    def _with(self, literal: Literal, mark: int, images: dict[int, Literal]) -> Literal:
        """The function with the variable of this mark replaced, as `images` says."""
        if (known := images.get(literal >> 1)) is not None:
            return known ^ literal & 1
        tossed = self._network.tossed
        return self._network.substituted(literal, images, lambda node: tossed[node] & mark)


def _halves(phase: Phase, rest: int) -> tuple[Literal, list[Literal]]:
    """If the turns add up to `rest` and some half turns: whether those are odd. And what is 0 just if they do.

    What is added and what is taken away are summed apart. Then the qubits of one register share their adders, and an
    earlier qubit's label is only compared with its bit of the sum.
    """
    network, modulus, half = phase.network, phase.modulus, phase.modulus // 2
    added, taken = [(TRUE, (phase.turns.get(0, 0) - rest) % modulus)], []
    for node, amount in sorted(phase.turns.items()):
        if node and amount.bit_count() <= (modulus - amount).bit_count():
            added.append((2 * node, amount))
        elif node:
            taken.append((2 * node, modulus - amount))
    width = half.bit_length()
    size = width if modulus.bit_count() == 1 else max(sum(amount for _, amount in added + taken).bit_length(), 1)
    bits, apply = [*network.total(added, size), *network.total(taken, size)], Expression.apply
    sums = Expression.of_bits(range(size)), Expression.of_bits(range(size, 2 * size))
    wholes, rests = (apply("^", *(apply(operator, each, half) for each in sums)) for operator in ("//", "%"))
    logic = logic_of(apply("|", apply("&", wholes, 1), apply("<<", rests, 1)), width + 1, lambda bit: 2)
    literals = network.include(logic, lambda bit, value: bits[bit] ^ value ^ 1)
    return literals[logic.outputs[0]], [literals[output] for output in logic.outputs[1:]]


def _add(terms: dict[int, Angle], literal: Literal, angle: Angle, sign: int) -> None:
    """Node 0 stands for the constant 1."""
    if literal & 1:
        terms[0] = angle_sum(terms.get(0, Angle()), angle, sign)
    if node := literal >> 1:
        terms[node] = angle_sum(terms.get(node, Angle()), angle, -sign if literal & 1 else sign)
