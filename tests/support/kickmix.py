"""Kickmix circuits for tests: random ones, real arithmetic, and a brute force on amplitudes that needs no product."""

import cmath
import itertools
import re
from fractions import Fraction

import numpy as np

OPERANDS = {
    "X": "q", "Z": "q", "R": "q", "CX": "qq", "CZ": "qq", "SWAP": "qq", "CCX": "qqq", "CCZ": "qqq", "CSWAP": "qqq",
    "HMR": "qb", "Z_POW": "qe", "NEG": "", "BIT_INVERT": "b", "BIT_STORE0": "b", "BIT_STORE1": "b",
}  # fmt: skip


def registers(**members):
    """The lines that declare registers, given as `a="q0 q1"`."""
    return [
        line
        for k, (name, ids) in enumerate(members.items())
        for line in (*(f"APPEND_TO_REGISTER {each} r{k}" for each in ids.split()), f'REGISTER r{k} "{name}"')
    ]


def random_instruction(rng, qubits, bits, names=tuple(OPERANDS)):
    name, chosen = rng.choice(names), rng.sample(range(qubits), 3)
    makers = {
        "q": lambda: f"q{chosen.pop()}",
        "b": lambda: f"b{rng.randrange(bits)}",
        "e": lambda: str(rng.randint(-20, 20) / 8),
    }
    condition = ["if", f"b{rng.randrange(bits)}"] * (rng.random() < 0.4)
    return " ".join([name, *(makers[letter]() for letter in OPERANDS[name]), *condition])


def random_lines(rng, qubits, bits, count, names=tuple(OPERANDS)):
    """Instructions of every kind. The stack is not balanced, and bits are written while they are on it."""
    others = ["POP_CONDITION", "POP_CONDITION", 'INFO_TAG "a\\Pb"', *(f"PUSH_CONDITION if b{b}" for b in range(bits))]
    return [
        rng.choice(others) if rng.random() < 0.2 else random_instruction(rng, qubits, bits, names) for _ in range(count)
    ]


def built(make, **sizes):
    """The text that kickmix's builder writes. A register whose name is in capitals is classical."""
    import kickmix

    builder = kickmix.CircuitBuilder()
    made = [
        (builder.create_classical_register if name.isupper() else builder.create_quantum_register)(size, name)
        for name, size in sizes.items()
    ]
    make(builder, *made)
    return f"{builder.finish_circuit()}\n"


class BruteForce:
    """The operator of each record of results, as a matrix on all qubits with a column for each input."""

    def __init__(self, text):
        lines = [line.split() for line in text.splitlines() if line.strip()]
        members = {}
        for words in lines:
            if words[0] == "APPEND_TO_REGISTER":
                members.setdefault(words[2], []).append(words[1])
        self.registers = {words[2].strip('"'): members[words[1]] for words in lines if words[0] == "REGISTER"}
        self.size = 1 + max(map(int, re.findall(r"\bq(\d+)", text)))
        named = sorted({each for register in members.values() for each in register})
        self.free = [int(each[1:]) for each in named if each[0] == "q"]
        self.classical = [each for each in named if each[0] == "b"]
        self.code = [words for words in lines if words[0] not in ("REGISTER", "APPEND_TO_REGISTER", "INFO_TAG")]
        self.states = np.arange(2**self.size)

    def faults(self, claim, phase):
        """Which of `claim`, `clean` and `phase` fail. The arguments are functions of the old and new registers."""
        found = set()
        inputs = [x for x in self.states.tolist() if all(q in self.free or not x >> q & 1 for q in range(self.size))]
        for values in itertools.product((0, 1), repeat=len(self.classical)):
            start, outputs = {name for name, value in zip(self.classical, values, strict=True) if value}, set()
            for bits, operator in self.records(start, np.eye(len(self.states), dtype=complex)[:, inputs]):
                for end, column in zip(*np.nonzero(abs(operator) > 1e-9), strict=True):
                    old, new = self.values(inputs[column], start), self.values(int(end), bits)
                    outputs.add((column, end))
                    amplitude = operator[end, column] / abs(operator[end, column])
                    found |= {"claim"} if not claim(old, new) else set()
                    found |= {"clean"} if end not in inputs else set()
                    found |= {"phase"} if abs(amplitude - cmath.exp(1j * cmath.pi * phase(old, new))) > 1e-9 else set()
            found |= {"phase"} if len(outputs) > len(inputs) else set()
        return found

    def values(self, state, bits):
        return {
            name: sum((state >> int(m[1:]) & 1 if m[0] == "q" else m in bits) << k for k, m in enumerate(members))
            for name, members in self.registers.items()
        }

    def records(self, bits, operator):
        branches = [(frozenset(bits), (), operator)]
        for words in self.code:
            after = [branch for before in branches for branch in self.step(words, *before)]
            branches = list({(b, s, (m.round(9) + 0).tobytes()): (b, s, m) for b, s, m in after}.values())
        return [(bits, operator) for bits, _, operator in branches]

    def step(self, words, bits, stack, operator):
        name, *operands = words
        holds = operands[-1] in bits if "if" in operands else True
        if name.endswith("_CONDITION"):
            return [(bits, (*stack, holds) if name.startswith("PUSH") else stack[:-1], operator)]
        if not holds or not all(stack):
            return [(bits, stack, operator)]
        operands = operands[: len(OPERANDS[name])]
        if name.startswith("BIT_"):
            changed = {"BIT_INVERT": bits.symmetric_difference, "BIT_STORE0": bits.difference, "BIT_STORE1": bits.union}
            return [(changed[name](operands), stack, operator)]
        masks = [1 << int(each[1:]) for each in operands if each[0] == "q"]
        if name in ("R", "HMR"):
            low, partner = (self.states & masks[0] == 0)[:, None], operator[self.states ^ masks[0]]
            return [
                ((bits.union if sign < 0 else bits.difference)(operands[1:]), stack, low * (operator + sign * partner))
                for sign in (1, -1)
            ]
        return [(bits, stack, self.gate(name, masks, operands, operator))]

    def gate(self, name, masks, operands, operator):
        def all_set(masks):
            return self.states & sum(masks) == sum(masks)

        if name.endswith("X"):
            return operator[self.states ^ all_set(masks[:-1]) * masks[-1]]
        if name.endswith("SWAP"):
            differ = all_set(masks[-1:]) != all_set(masks[-2:-1])
            return operator[self.states ^ (all_set(masks[:-2]) & differ) * sum(masks[-2:])]
        factor = cmath.exp(1j * cmath.pi * Fraction(operands[-1])) if name == "Z_POW" else -1
        return np.where(all_set(masks), factor, 1)[:, None] * operator
