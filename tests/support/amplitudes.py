"""Brute force for the questions of `questions.py`, on complex amplitudes. It imports nothing of the product."""

import cmath
import itertools
import math
import re
from collections import defaultdict
from fractions import Fraction

from .questions import SMALL, Step

_ZERO = 1e-9


def holds(expression, old, new):
    """The value of a claim or a phase, by Python."""
    text = re.sub(r"old\((\w+)", r"(old_\1", expression).replace("a[1]", "a >> 1")
    return eval(text, {**new, **{f"old_{name}": value for name, value in old.items()}})


def _bit(state, wire):
    return state >> SMALL.index(wire) & 1


def _registers(state):
    return {"a": state & 3, "t": state >> 2 & 1, "w": state >> 3}


def _gate(step, vector, key):
    after, masks = defaultdict(complex), [1 << SMALL.index(wire) for wire in step.qubits]
    for state, amplitude in vector.items():
        ones = [bool(state & mask) for mask in masks]
        if not all((key if wire == "k" else _bit(state, wire)) == value for wire, value in step.controls):
            after[state] += amplitude
        elif step.name == "h":
            after[state & ~masks[0]] += amplitude / math.sqrt(2)
            after[state | masks[0]] += amplitude / math.sqrt(2) * (-1) ** ones[0]
        elif step.name == "p":
            after[state] += amplitude * cmath.exp(1j * ones[0] * (math.pi * step.half_turns + step.radians))
        else:
            after[state ^ sum(masks) * (step.name == "x" or ones[0] != ones[1])] += amplitude
    return {state: amplitude for state, amplitude in after.items() if abs(amplitude) > _ZERO}


def _only_reads_the_output(steps, place):
    if (step := steps[place]).name != "measure" or step.guards:
        return False
    later = [steps[k] for k in range(place + 1, len(steps)) if not _only_reads_the_output(steps, k)]
    used = {wire for each in later for wire in (*each.qubits, *(test[0] for test in each.controls + each.guards))}
    return used.isdisjoint([*step.qubits, step.bit])


class BruteForce:
    """Every input, and every record of what measurements, resets and noise did."""

    def __init__(self, design):
        self.design = design
        others = [
            next(value for value in (1, 2, 3) if value not in special) for special in (design.keys, design.tosses)
        ]
        self.tosses = sorted({*design.tosses, others[1]})
        self.inputs = list(itertools.product(range(8), sorted({0, *design.keys, others[0]})))
        self.turn = [Step("h", SMALL[-1:])] * (design.ancillas[1] == "-")
        self.ancillas = (design.ancillas[1] != "0") << 4
        self.branches = {start: self._run(*start) for start in self.inputs}

    def runs(self):
        """The old and new values of the registers, for all that can happen."""
        return [
            ({**_registers(x | self.ancillas), "k": key}, {**_registers(end), "k": key, "c": bits["c"], "m": m})
            for (x, key), branches in self.branches.items()
            for _, bits, vector in branches
            for m in [bits["m[0]"] + 2 * bits["m[1]"]]
            for end in vector
        ]

    def faults(self, claims, clean, phase):
        """Which of `claim`, `clean` and `phase` fail."""
        runs = self.runs()
        found = {"claim" for claim in claims for run in runs if not holds(claim, *run)}
        for (x, key), branches in self.branches.items():
            for _, _, vector in branches:
                ends = self._applied(self.turn, vector, key)
                found |= {"clean" for end in ends for wire in clean if _bit(end ^ (x | self.ancillas), wire)}
        return found | ({"phase"} if phase != "any" and not self._keeps_superpositions(phase) else set())

    def _keeps_superpositions(self, phase):
        """Whether each record's operator is a multiple of one and the same permutation, with the phases asked for."""
        numerator, denominator = phase.rsplit("/", 1)
        operators, outputs = defaultdict(lambda: defaultdict(list)), defaultdict(set)
        for (x, key), branches in self.branches.items():
            whole = defaultdict(dict)
            for record, _, vector in branches:
                whole[record].update(vector)
            for record, vector in whole.items():
                wanted = Fraction(holds(numerator, _registers(x), {}), int(denominator))
                for end, amplitude in self._applied(self.turn, vector, key).items():
                    operators[record][x, key].append(amplitude / cmath.exp(1j * math.pi * wanted))
                    outputs[x, key].add(end)
        return all(len(ends) == 1 for ends in outputs.values()) and all(
            len(columns) == len(self.inputs) and abs(column[0] - columns[self.inputs[0]][0]) < _ZERO
            for columns in operators.values()
            for column in columns.values()
        )

    def _applied(self, gates, vector, key):
        for gate in gates:
            vector = _gate(gate, vector, key)
        return vector

    def _run(self, x, key):
        start = self._applied(self.turn, {x | self.ancillas: 1}, key)
        branches = [((), {"c": 0, "m[0]": 0, "m[1]": 0}, start)]
        for place, step in enumerate(self.design.steps):
            closing = _only_reads_the_output(self.design.steps, place)
            branches = [
                (record if closing or result is None else (*record, (place, result)), {**bits, **written}, after)
                for record, bits, vector in branches
                for result, written, after in self._branch(step, bits, vector, key)
                if after
            ]
        return branches

    def _branch(self, step, bits, vector, key):
        """Each result, the bits that it writes, and the state that it leaves."""
        if not all((bits[register] == value) == (relation == "==") for register, relation, value in step.guards):
            return [(None, {}, vector)]
        if step.name == "toss":
            return [(value, {"c": value}, vector) for value in self.tosses]
        flipped = step._replace(name="x")
        if step.name == "flip":
            return [(0, {}, vector), (1, {}, _gate(flipped, vector, key))]
        if step.name not in ("measure", "reset"):
            return [(None, {}, _gate(step, vector, key))]
        zero, one = ({s: a for s, a in vector.items() if _bit(s, step.qubits[0]) == value} for value in (0, 1))
        if step.name == "reset":
            return [(0, {}, zero), (1, {}, _gate(flipped, one, key))]
        return [(0, {step.bit: 0}, zero), (1, {step.bit: 1}, one)]
