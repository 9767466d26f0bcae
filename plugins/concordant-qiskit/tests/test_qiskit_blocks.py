import operator
import random
from collections import Counter, defaultdict
from itertools import product

import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import CASE_DEFAULT, Annotation
from qiskit.circuit.classical import expr, types
from qiskit_aer import AerSimulator

import concordant_core as cc
from concordant_qiskit import ConcordantSampler, from_qiskit

SHOTS = 4000


class Dynamic:
    """A seeded circuit with nested control flow, in which four fair bits decide everything.

    Aer runs it only with `for_aer`: it aborts on a variable in a block, and moves a store out of its place there.
    """

    def __init__(self, seed, for_aer):
        self.rng, self.for_aer = random.Random(seed), for_aer
        self.a, self.b = ClassicalRegister(2, "a"), ClassicalRegister(2, "b")
        self.circuit = QuantumCircuit(QuantumRegister(4), self.a, self.b)
        self.circuit.h(range(4))
        self.circuit.measure(range(4), range(4))
        self.circuit.add_register(last := ClassicalRegister(2, "last"))
        self.variable = last if for_aer else self.circuit.add_var("v", expr.bit_xor(self.a, self.b))
        self.block(4, 2)
        self.circuit.store(last, self.variable)
        self.circuit.measure([0, 1], self.a)

    def number(self):
        rng, plain = self.rng, [self.a, self.b, self.variable]
        join = rng.choice([expr.bit_xor, expr.bit_and, expr.bit_or, lambda x, _: expr.lift(x)])
        return join(*rng.sample(plain, 2))

    def test(self):
        rng, bits = self.rng, self.circuit.clbits
        return rng.choice(
            [
                (rng.choice([self.a, self.b]), rng.randrange(4)),
                (rng.choice(bits), rng.randrange(2)),
                expr.bit_xor(*rng.sample(bits, 2)),
                rng.choice([expr.less, expr.greater_equal, expr.not_equal])(self.number(), self.number()),
                expr.logic_or(expr.logic_not(rng.choice(bits)), expr.equal(self.number(), 2)),
            ]
        )

    def block(self, size, depth):
        rng, circuit = self.rng, self.circuit
        for _ in range(size):
            kind = rng.choice(["x", "cx", "measure", "reset", "store", *["if", "if", "switch", "for"] * depth])
            if kind in ("x", "reset"):
                getattr(circuit, kind)(rng.randrange(4))
            elif kind == "cx":
                circuit.cx(*rng.sample(range(4), 2))
            elif kind == "measure":
                circuit.measure(rng.randrange(4), rng.randrange(4))
            elif kind == "store":
                if depth == 2 or not self.for_aer:
                    circuit.store(self.variable if rng.random() < 0.6 else self.a, self.number())
            elif kind == "if":
                with circuit.if_test(self.test()) as otherwise:
                    self.block(2, depth - 1)
                with otherwise:
                    self.block(1, depth - 1)
            elif kind == "switch":
                with circuit.switch(rng.choice([self.a, self.b])) as case:
                    for values in rng.choice([[[0], [3], [case.DEFAULT]], [[1, 2], [0]]]):
                        with case(*values):
                            self.block(2, 0)
            else:
                with circuit.for_loop(range(2)):
                    self.block(1, depth - 1)
                    with circuit.if_test(self.test()):
                        rng.choice([circuit.break_loop, circuit.continue_loop])()
                    self.block(2, 0)


def exact_counts(circuit, initial=None):
    """Probabilities by Qiskit's outcomes, without the spaces."""
    found = cc.compile(from_qiskit(circuit, initial).set_outputs(range(circuit.num_clbits))).probabilities()
    return {outcome[::-1]: p for outcome, p in found.items()}


@pytest.mark.parametrize("seed", range(25))
def test_seeded_dynamic_circuits_agree_with_aer(seed):
    """Every probability is a multiple of 1/16, so Aer's shots settle it."""
    circuit = Dynamic(seed, for_aer=True).circuit
    counts = AerSimulator(seed_simulator=1).run(circuit, shots=SHOTS).result().get_counts()
    assert {key: 16 * p for key, p in exact_counts(circuit).items()} == {
        key.replace(" ", ""): round(16 * count / SHOTS) for key, count in counts.items()
    }


BINARY = {
    "BIT_AND": operator.and_, "BIT_OR": operator.or_, "BIT_XOR": operator.xor, "LOGIC_OR": operator.or_,
    "EQUAL": operator.eq, "NOT_EQUAL": operator.ne, "LESS": operator.lt, "GREATER_EQUAL": operator.ge,
}  # fmt: skip


def value_of(node, memory):
    node = expr.lift_legacy_condition(node) if isinstance(node, tuple) else expr.lift(node)
    if isinstance(node, expr.Value):
        return node.value
    if isinstance(node, expr.Var):
        bits = node.var if isinstance(node.var, ClassicalRegister) else [node.var]
        return sum(memory[bit] << k for k, bit in enumerate(bits))
    if isinstance(node, expr.Unary):
        return not value_of(node.operand, memory)
    return BINARY[node.op.name](value_of(node.left, memory), value_of(node.right, memory))


def interpret(block, memory):
    """Run one shot of a `Dynamic` on plain bits. Returns the name of a `break` or `continue` that ends the block."""
    for instruction in block.data:
        name, operation, qubits, left = instruction.name, instruction.operation, instruction.qubits, None
        if name in ("x", "cx", "reset"):
            memory[qubits[-1]] ^= 1 if name == "x" else memory[qubits[0]]
        elif name == "measure":
            memory[instruction.clbits[0]] = memory[qubits[0]]
        elif name == "store":
            target, value = operation.lvalue.var, value_of(operation.rvalue, memory)
            parts = zip(target, [value & 1, value >> 1], strict=True) if isinstance(target, ClassicalRegister) else ()
            memory.update(parts or {target: value})
        elif name == "if_else":
            for arm in operation.blocks[not value_of(operation.condition, memory) :][:1]:
                left = interpret(arm, memory)
        elif name == "switch_case":
            cases = operation.cases()
            arm = cases.get(value_of(operation.target, memory), cases.get(CASE_DEFAULT))
            left = arm and interpret(arm, memory)
        elif name == "for_loop":
            any(interpret(operation.blocks[0], memory) == "break_loop" for _ in operation.params[0])
        elif name != "h":
            left = name
        if left:
            return left
    return None


@pytest.mark.parametrize("seed", range(40))
def test_seeded_circuits_with_variables_agree_with_running_them_bit_by_bit(seed):
    circuit, expected = Dynamic(seed, for_aer=False).circuit, Counter()
    for start in product([0, 1], repeat=4):
        interpret(circuit, memory := defaultdict(int, zip(circuit.qubits, start, strict=True)))
        expected["".join(str(memory[bit]) for bit in reversed(circuit.clbits))] += 1
    assert {key: 16 * p for key, p in exact_counts(circuit).items()} == expected


def with_inputs(*sizes):
    """A circuit whose registers hold every value, but for the last, which is for results."""
    registers = [ClassicalRegister(size) for size in sizes]
    circuit = QuantumCircuit(QuantumRegister(sum(sizes[:-1])), *registers)
    circuit.measure(circuit.qubits, circuit.clbits[: circuit.num_qubits])
    return circuit, *registers


@pytest.mark.parametrize(
    ("build", "meaning"),
    [
        (expr.add, operator.add),
        (expr.sub, operator.sub),
        (expr.mul, operator.mul),
        (expr.shift_left, operator.lshift),
        (expr.shift_right, operator.rshift),
        (lambda a, b: expr.div(expr.add(a, b), 3), lambda a, b: (a + b) % 8 // 3),
        (lambda a, b: expr.shift_right(expr.bit_not(a), 1), lambda a, b: (7 - a) >> 1),
        (lambda a, b: expr.shift_left(a, expr.shift_left(expr.cast(b, types.Uint(64)), 40)), lambda a, b: a * (not b)),
        (lambda a, b: expr.index(a, expr.bit_and(b, 1)), lambda a, b: a >> (b & 1) & 1),
        (lambda a, b: expr.bit_not(expr.cast(a, types.Bool())), lambda a, b: not a),
        (lambda a, b: expr.cast(a, types.Uint(2)), lambda a, b: a % 4),
    ],
)
def test_unsigned_arithmetic_wraps_at_every_step(build, meaning):
    circuit, a, b, result = with_inputs(3, 3, 3)
    circuit.store(result, expr.cast(build(a, b), types.Uint(3)))
    assert exact_counts(circuit, "mixed").keys() == {
        f"{meaning(x, y) % 8:03b}{y:03b}{x:03b}" for x in range(8) for y in range(8)
    }


def test_stores_to_single_bits_and_a_loops_variable():
    circuit, a, result = with_inputs(2, 4)
    circuit.store(expr.index(result, a), True)
    with circuit.for_loop(range(2), expr.Var.new("k", types.Uint(2))) as k:
        copy = circuit.add_var("copy", expr.index(a, k))
        circuit.store(expr.index(result, k), expr.bit_xor(expr.index(result, k), copy))
    assert exact_counts(circuit, "mixed").keys() == {f"{1 << x ^ x:04b}{x:02b}" for x in range(4)}


def test_a_break_that_surely_happens_ends_the_loop():
    circuit = QuantumCircuit(1)
    with circuit.for_loop(range(1000)):
        circuit.x(0)
        circuit.break_loop()
        circuit.h(0)
    assert [operation.action.name for operation in from_qiskit(circuit).operations] == ["x"]


def test_repeating_until_success_a_bounded_number_of_times():
    circuit = QuantumCircuit(1, 1)
    with circuit.for_loop(range(10)):
        circuit.reset(0)
        circuit.h(0)
        circuit.measure(0, 0)
        with circuit.if_test((0, 1)):
            circuit.break_loop()
    assert exact_counts(circuit)["0"] * 1024 == 1


def test_a_box_is_its_body_and_its_annotation_is_noted():
    class Twirl(Annotation):
        namespace = "twirl"

    circuit = QuantumCircuit(2, 2)
    with circuit.box(annotations=[Twirl()]):
        circuit.x(1)
        circuit.delay(circuit.add_stretch("s"), 0)
        circuit.measure([0, 1], [0, 1])
    result = ConcordantSampler().run([circuit], shots=3).result()[0]
    assert result.data.c.get_counts() == {"10": 3}
    assert "the annotation 'twirl' of a box was not carried out" in result.metadata["notes"]


def test_what_control_flow_cannot_do_is_refused_by_name():
    circuits = [QuantumCircuit(1, 1) for _ in range(4)]
    with circuits[0].while_loop((0, 0)):
        circuits[0].measure(0, 0)
    circuits[1].add_input("given", types.Bool())
    circuits[2].add_var("real", 0.5)
    with circuits[3].for_loop(range(10**12)):
        circuits[3].x(0)
    for circuit, message in zip(
        circuits, ["while.*rounds depends on measurements", "'given' has no value", "Float", "limit"], strict=True
    ):
        with pytest.raises(cc.InputError, match=message):
            from_qiskit(circuit)
