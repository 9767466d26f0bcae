"""Random questions for `verify`: circuits that are right, or one slip away from it, with true and false claims.

A circuit has the inputs `a`, `t` and `k`, the ancillas `w`, and the bits `m` and `c`. The wide registers make faults
rare: `k` only ever controls gates as a whole, and `c` is only ever compared as a whole. So a few of their values stand
for all, and brute force stays cheap at any width.
"""

from fractions import Fraction
from typing import NamedTuple

A0, A1, T, W0, W1 = SMALL = ("a[0]", "a[1]", "t[0]", "w[0]", "w[1]")
# Few of these angles are multiples of a power of two.
DENOMINATORS = (1, 2, 3, 4, 5, 7, 15, 31)
# As long as what a message shows of a claim.
PREAMBLE = "a >= 0 and t >= 0 and w >= 0 and old(a) >= 0 and old(t) >= 0 and "


class Step(NamedTuple):
    """A gate, `measure`, `reset`, `flip` (noise), or `toss`, which fills `c` with fair coins.

    `controls` are pairs of a qubit, or `k`, and its value. `guards` are triples such as `("c", "!=", 5)`.
    """

    name: str
    qubits: tuple = ()
    controls: tuple = ()
    guards: tuple = ()
    half_turns: Fraction = Fraction(0)
    radians: int = 0
    bit: str = ""

    def inverse(self):
        return self._replace(half_turns=-self.half_turns, radians=-self.radians)


class Design(NamedTuple):
    """`k` and `c` have `key_bits` and `coins` bits, and are compared only with the numbers in `keys` and `tosses`."""

    steps: list
    key_bits: int
    keys: list
    coins: int
    tosses: list
    ancillas: tuple
    phase: str

    def initial(self):
        return {"a,t,k": "mixed", W0: self.ancillas[0], W1: self.ancillas[1]}

    def qasm(self):
        head = f"qubit[2] a; qubit[1] t; qubit[2] w; qubit[{self.key_bits}] k; qubit[{self.coins}] r;"
        lines = ["OPENQASM 3;", 'include "stdgates.inc";', head, f"bit[2] m; bit[{self.coins}] c;"]
        return "\n".join([*lines, *map(self._statement, self.steps), ""])

    def _statement(self, step):
        controls = []
        for wire, value in step.controls:
            controls += [(f"k[{j}]", value >> j & 1) for j in range(self.key_bits)] if wire == "k" else [(wire, value)]
        operands = ", ".join([*(wire for wire, _ in controls), *step.qubits])
        modifiers = "".join("ctrl @ " if value else "negctrl @ " for _, value in controls)
        text = {
            "toss": "h r; c = measure r; reset r;",
            "measure": f"{step.bit} = measure {operands};",
            "flip": f"#pragma braket noise bit_flip(0.001) {operands}",
            "p": f"{modifiers}p({step.radians} + pi * ({step.half_turns.numerator}.0) / {step.half_turns.denominator})"
            f" {operands};",
        }.get(step.name, f"{modifiers}{step.name} {operands};")
        for register, relation, value in step.guards:
            text = f"if ({register} {relation} {value}) {{ {text} }}"
        return text


def flip(target, *controls, guards=()):
    return Step("x", (target,), tuple((wire, 1) for wire in controls), guards)


class Designer:
    """Each block of steps does nothing to a superposition, but for a known phase or a permutation."""

    def __init__(self, rng):
        self.rng, self.key_bits, self.coins = rng, rng.choice([2, 10, 20]), rng.choice([2, 6, 11, 24])
        self.keys = [rng.choice([0, 2**self.key_bits - 1, rng.getrandbits(self.key_bits)]) for _ in range(2)]
        self.tosses = [rng.choice([0, rng.getrandbits(self.coins)]) for _ in range(2)]

    def design(self, blocks):
        rng, denominator = self.rng, self.rng.choice(DENOMINATORS)
        ancillas = ("0", rng.choice(["0", "0", "0", "1", "-"]))
        numerator = rng.choice([0, 0, rng.randrange(2 * denominator)])
        steps = [Step("toss"), *[Step("p", (A1,), half_turns=Fraction(numerator, denominator))] * bool(numerator)]
        for block in rng.choices(blocks, k=rng.randint(1, 3)):
            around = [self.permutation() for _ in range(rng.choice([0, 0, 2]))]
            steps += [*around, *block(self), *around[:: rng.choice([-1, -1, 1])]]
        if rng.random() < 0.3:
            steps.append(Step("measure", (rng.choice(SMALL),), bit="m[1]"))
        if rng.random() < 0.6:
            self.slip(steps)
        phase = f"{numerator} * old(a[1]) / {denominator}"
        return Design(steps, self.key_bits, self.keys, self.coins, self.tosses, ancillas, phase)

    def slip(self, steps):
        rng = self.rng
        step = steps[place := rng.randrange(1, len(steps))]
        stray = rng.choice([self.turn(), self.permutation(), flip(rng.choice([W0, W1]))])._replace(guards=self.guard())
        changes = [[], [], [step, step], [step, stray], [step, *self.on_zero(stray)]]
        if step.name in ("x", "p"):
            changes += [[step._replace(guards=self.guard())], [step._replace(guards=step.guards + self.guard())]]
        steps[place : place + 1] = rng.choice(changes)

    def guard(self):
        rng = self.rng
        wide = ("c", rng.choice(["==", "==", "==", "!="]), rng.choice(self.tosses))
        narrow = (rng.choice(["m[0]", "m[1]"]), "==", rng.randrange(2))
        return rng.choice([(), (wide,), (wide,), (wide,), (narrow,), (narrow, wide)])

    def controls(self, target):
        rng = self.rng
        wires = rng.sample([wire for wire in (A0, A1, T) if wire != target], rng.choice([0, 0, 1, 2]))
        return (*((wire, rng.randrange(2)) for wire in wires), *[("k", rng.choice(self.keys))] * (rng.random() < 0.25))

    def permutation(self):
        if self.rng.random() < 0.15:
            return Step("swap", (A0, T), self.rng.choice([(), ((A1, 1),)]))
        return Step("x", (target := self.rng.choice([A0, A1, T]),), self.controls(target))

    def turn(self):
        rng, denominator, target = self.rng, self.rng.choice(DENOMINATORS), self.rng.choice([A0, A1, T])
        angle = Fraction(rng.randrange(1, 2 * denominator), denominator)
        return Step("p", (target,), self.controls(target), half_turns=angle, radians=rng.choice([0, 0, 0, 0, 1, 2]))

    def on_zero(self, step):
        """The step with its target negated."""
        negation = flip(step.qubits[0], guards=step.guards)
        return [negation, step, negation]

    def phase_and_back(self):
        turn = self.turn()._replace(guards=self.guard())
        return [*self.on_zero(turn), *self.on_zero(turn.inverse())]

    def phase_of_the_results_alone(self):
        turn = self.turn()._replace(controls=(), guards=self.guard())
        return [*self.on_zero(turn), turn]

    def phase_on_either_side(self):
        turn, value = self.turn(), self.rng.choice(self.tosses)
        return [*(turn._replace(guards=(("c", relation, value),)) for relation in ("==", "!=")), turn.inverse()]

    def there_and_back(self):
        step, turn = self.permutation()._replace(guards=self.guard()), self.turn()
        return [step, turn, turn.inverse(), step]

    def computing(self):
        compute = Step("x", (W0,), self.controls(T))
        return [compute, flip(T, W0), compute]

    def kickback(self):
        return [Step("x", (W1,), self.controls(W1), self.guard())] * 2

    def unmade_by_measurement(self):
        first, *others = controls = (A0, 1), *(pair for pair in self.controls(T) if pair[0] != A0)
        repair = Step("p", first[:1], tuple(others), (("m[0]", "==", 1),), Fraction(1))
        clear = self.rng.choice([Step("reset", (W0,)), flip(W0, guards=repair.guards)])
        measure = [Step("h", (W0,)), Step("measure", (W0,), bit="m[0]")]
        return [Step("x", (W0,), controls), flip(T, W0), *measure, repair, clear]

    def looking(self):
        """A measurement before the end, of something that the input does not show in."""
        hide = Step("x", (W0,), self.controls(W0), self.guard())
        ending = self.rng.choice([[Step("reset", (W0,))], [flip(W0)] * 2])
        return [hide, hide, Step("measure", (W0,), bit="m[1]"), *ending]

    def quarter_turns(self):
        """A Toffoli but for its phases, through superpositions that have no basis X or Z."""
        there = Step("p", (T,), half_turns=Fraction(1, 4))
        back, h = there.inverse(), Step("h", (T,))
        return [h, there, flip(T, A1), back, flip(T, A0), there, flip(T, A1), back, h]

    def noise(self):
        wire = self.rng.choice([W0, W1, T])
        return [*[Step("measure", (wire,), bit="m[1]")] * self.rng.randrange(2), Step("flip", (wire,))]


_TRACED = [
    Designer.phase_and_back, Designer.phase_of_the_results_alone, Designer.phase_on_either_side,
    Designer.there_and_back, Designer.computing, Designer.kickback, Designer.unmade_by_measurement, Designer.looking,
]  # fmt: skip
BLOCKS = {
    "phases": _TRACED[:3],
    "measurements": _TRACED,
    "compiled": [*_TRACED, *[Designer.quarter_turns] * 4, *[Designer.noise] * 2],
}


def stray_phase(rng):
    """Next to nothing but a phase where many coins are all 0. Each of them adds a term to a short sum of angles."""
    denominator, guards = rng.choice([3, 5, 7, 9, 15, 31]), (("c", "==", 0),)
    turn = Step("p", (T,), (), guards, Fraction(rng.randrange(1, 2 * denominator), denominator))
    steps = [Step("toss"), flip(T, guards=guards), turn, flip(T, guards=guards), *[turn] * (rng.random() < 0.2)]
    return Design(steps, 2, [0], rng.randint(6, 30), [0], ("0", "0"), "0 / 1")


def claims_about(runs, design, rng):
    """Claims that begin alike. Each is true of most `runs`, which are pairs of old and new values, and often of all."""
    claims = []
    for _ in range(rng.choice([0, 1, 1, 2, 4, 8])):
        register, width = rng.choice([("a", 2), ("t", 1), ("w", 2)])
        ordinary = [(old, new) for old, new in runs if old["k"] not in design.keys and new["c"] not in design.tosses]
        table = {old["a"] + 4 * old["t"]: new[register] for old, new in ordinary}
        packed = sum(value << width * place for place, value in table.items())
        looked_up = f"{register} == ({packed} >> {width} * (old(a) + 4 * old(t))) % {2**width}"
        key, toss = rng.choice(design.keys), rng.choice(design.tosses)
        forms = [looked_up, looked_up, f"({looked_up} or old(k) == {key})", f"({looked_up} or c == {toss})"]
        forms += [
            "k == old(k)",
            "(a + t) ** 2 % 3 != 2",
            rng.choice([f"k != {key}", f"c != {toss}", "m <= 3", "m < 3"]),
        ]
        claims.append(PREAMBLE + rng.choice(forms))
    return claims
