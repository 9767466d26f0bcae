"""A dense density-matrix simulator of native circuits, in floating point. It imports nothing of the product."""

import cmath
import itertools
import re
from functools import reduce
from math import prod

import numpy as np

X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
PAULIS = {"I": np.eye(2), "X": X, "Y": Y, "Z": Z}
_NAMES = {"i": 1j, "pi": cmath.pi, "sqrt": cmath.sqrt, "exp": cmath.exp, "cos": cmath.cos, "sin": cmath.sin}
_FIXED = {
    "x": X,
    "y": Y,
    "z": Z,
    "h": X + Z,
    "s": np.diag([1, 1j]),
    "sdg": np.diag([1, -1j]),
    "t": np.diag([1, 1j**0.5]),
    "tdg": np.diag([1, (-1j) ** 0.5]),
    "sx": ((1 + 1j) * np.eye(2) + (1 - 1j) * X) / 2,
    "swap": np.eye(4)[[0, 2, 1, 3]],
}
_AXES = {"rx": X, "ry": Y, "rz": Z, "rxx": np.kron(X, X), "rzz": np.kron(Z, Z)}


def number(value):
    """A number that the tests wrote, or that the product printed."""
    if not isinstance(value, str):
        return complex(value)
    value, _, root = value.replace("^", "**").partition(" where t is real root ")
    names = dict(_NAMES)
    if root:
        import sympy

        index, polynomial = root.split(" of ")
        names["t"] = sympy.Poly(polynomial).real_roots()[int(index)].evalf(200)
        return complex(sympy.sympify(value, {"i": sympy.I, "t": names["t"]}))
    return complex(eval(value, {"__builtins__": {}}, names))


def matrix(rows):
    return np.array([[number(x) for x in row] for row in rows])


def basis(spec, dimension):
    """The normalised vectors, as columns."""
    named = {"z": np.eye(dimension), "x": [[1, 1], [1, -1]], "y": [[1, 1j], [1, -1j]]}
    vectors = matrix(named[spec] if isinstance(spec, str) else spec).T
    return vectors / np.linalg.norm(vectors, axis=0)


def weights(spec, dimension):
    """A state's probabilities and its basis."""
    if isinstance(spec, dict):
        return [number(p).real for p in spec["probs"]], basis(spec.get("basis", "z"), dimension)
    if spec == "mixed":
        return [1 / dimension] * dimension, np.eye(dimension)
    if str(spec).startswith("mixed:"):
        return [1 - number(spec[6:]).real, number(spec[6:]).real], np.eye(2)
    if spec in ("+", "-", "+i", "-i"):
        return [spec[0] == "+", spec[0] == "-"], basis("y" if "i" in spec else "x", 2)
    return np.eye(dimension)[int(spec)], np.eye(dimension)


def _named(name, params, dims):
    d = dims[-1]
    omega = np.exp(2j * np.pi * np.arange(d) / d)
    if name in _FIXED:
        return _FIXED[name]
    if name in _AXES:
        return np.cos(params[0] / 2) * np.eye(len(_AXES[name])) - 1j * np.sin(params[0] / 2) * _AXES[name]
    if name == "p":
        return np.diag([1, np.exp(1j * params[0])])
    if name == "u3":
        return _named("p", params[1:2], dims) @ _named("ry", params, dims) @ _named("p", params[2:], dims)
    if name == "clock":
        return np.diag(omega)
    if name == "fourier":
        return np.vander(omega, increasing=True)
    if name == "shift":
        return np.roll(np.eye(d), 1, axis=0)
    if name == "sum":
        return np.eye(prod(dims))[:, [x * d + (x + y) % d for x in range(dims[0]) for y in range(d)]]
    return _controlled(_named(name[1:], params, dims[1:]), [2], [1])


def _controlled(inner, dims, values):
    inner = inner / np.linalg.norm(inner[:, 0])
    active = reduce(np.kron, [np.diag(np.eye(d)[v]) for d, v in zip(dims, values, strict=True)], np.eye(1))
    return np.kron(active, inner) + np.kron(np.eye(len(active)) - active, np.eye(len(inner)))


def unitary(gate, dims):
    """A gate's matrix, and the qudits that it acts on."""
    targets, controls = gate.get("targets", []), gate.get("controls", [])
    if "function" in gate:
        targets = sorted(set(map(int, re.findall(r"q(\d+)", gate["function"]))))
        inputs = itertools.product((0, 1), repeat=len(targets))
        values = [eval(gate["function"], {f"q{t}": b for t, b in zip(targets, x, strict=True)}) for x in inputs]
        inner = np.diag([1 - 2 * (value & 1) for value in values])
    elif "matrix" in gate:
        inner = matrix(gate["matrix"])
    elif "permutation" in gate:
        inner = np.eye(len(gate["permutation"]))[:, gate["permutation"]]
    else:
        inner = _named(gate["name"], [number(p).real for p in gate.get("params", [])], [dims[t] for t in targets])
    values = gate.get("control_values", [1] * len(controls))
    return _controlled(inner, [dims[c] for c in controls], values), [*controls, *targets]


def _paulis(strings):
    whole = {**strings, "I" * len(next(iter(strings))): 1 - sum(p for s, p in strings.items() if set(s) != {"I"})}
    return [max(p, 0) ** 0.5 * reduce(np.kron, [PAULIS[letter] for letter in s]) for s, p in whole.items()]


def channel(gate, dims):
    """A channel's Kraus operators, or `None` for any other entry."""
    name, params = gate.get("name"), [number(p).real for p in gate.get("params", [])]
    if "kraus" in gate:
        factors = gate.get("weights", [1] * len(gate["kraus"]))
        return [number(w) ** 0.5 * matrix(rows) for w, rows in zip(factors, gate["kraus"], strict=True)]
    if "paulis" in gate:
        return _paulis({string: number(p).real for string, p in gate["paulis"].items()})
    if letters := {"bit_flip": "X", "phase_flip": "Z", "pauli_channel": "XYZ"}.get(name):
        return _paulis(dict(zip(letters, params, strict=True)))
    if name == "depolarize":
        power = np.linalg.matrix_power
        each = [
            [
                power(_named("shift", [], [d]), a) @ power(_named("clock", [], [d]), b)
                for a in range(d)
                for b in range(d)
            ]
            for d in (dims[t] for t in gate["targets"])
        ]
        one, *others = (reduce(np.kron, factors) for factors in itertools.product(*each))
        return [(1 - params[0]) ** 0.5 * one, *((params[0] / len(others)) ** 0.5 * other for other in others)]
    if name == "phase_damp":
        return [np.diag([1, (1 - params[0]) ** 0.5]), np.diag([0, params[0] ** 0.5])]
    if name == "amplitude_damp":
        rate, warm = [*params, 0][:2]
        cold = [np.diag([1, (1 - rate) ** 0.5]), np.array([[0, rate**0.5], [0, 0]])]
        return [(1 - warm) ** 0.5 * k for k in cold] + [warm**0.5 * X @ k @ X for k in cold]
    return None


class Dense:
    """`branches` maps each value of the classical bits to an unnormalised density matrix."""

    def __init__(self, circuit):
        self.circuit, self.dims = circuit, circuit["dims"]
        states = map(weights, circuit.get("initial", [0] * len(self.dims)), self.dims)
        bits = circuit.get("bits", 0)
        start = (0,) * (bits if isinstance(bits, int) else len(bits))
        self.branches = {start: reduce(np.kron, [v @ np.diag(p) @ v.conj().T for p, v in states]).astype(complex)}

    def embed(self, operator, qudits):
        order = [*qudits, *(q for q in range(len(self.dims)) if q not in qudits)]
        size = prod(self.dims)
        full = np.kron(operator, np.eye(size // len(operator))).reshape([self.dims[q] for q in order] * 2)
        back = np.argsort(order)
        return full.transpose([*back, *(back + len(order))]).reshape(size, size)

    def apply(self, gate):
        name, qudits = gate.get("name"), gate.get("targets")
        if name == "measure":
            vectors = basis(gate.get("basis", "z"), self.dims[qudits[0]]).T
            kraus = [(np.outer(v, v.conj()), k) for k, v in enumerate(vectors)]
        elif name == "reset":
            probs, vectors = weights(gate.get("state", 0), self.dims[qudits[0]])
            pairs = zip(probs, vectors.T, strict=True)
            kraus = [(p**0.5 * np.outer(v, e), None) for p, v in pairs for e in np.eye(len(v))]
        elif operators := channel(gate, self.dims):
            kraus = [(operator, None) for operator in operators]
        else:
            operator, qudits = unitary(gate, self.dims)
            kraus = [(operator, None)]
        kraus = [(self.embed(operator, qudits), outcome) for operator, outcome in kraus]
        branches = {}
        for bits, rho in self.branches.items():
            active = all(bits[int(bit)] == value for bit, value in gate.get("when", {}).items())
            for operator, outcome in kraus if active else [(np.eye(len(rho)), None)]:
                key = bits if outcome is None else (*bits[: gate["bit"]], outcome, *bits[gate["bit"] + 1 :])
                branches[key] = branches.get(key, 0) + operator @ rho @ operator.conj().T
        self.branches = branches

    def is_concordant(self):
        """Whether each qudit has a basis in which dephasing leaves the state alone: its blocks must commute."""
        count = len(self.dims)
        for qudit, d in enumerate(self.dims):
            tensors = (rho.reshape(self.dims * 2) for rho in self.branches.values())
            blocks = np.concatenate(
                [np.moveaxis(t, (qudit, count + qudit), (-2, -1)).reshape(-1, d * d) for t in tensors]
            )
            blocks -= np.outer(blocks @ np.eye(d).ravel() / d, np.eye(d).ravel())
            _, sizes, span = np.linalg.svd(blocks, full_matrices=False)
            kept = [(size, row.reshape(d, d)) for size, row in zip(sizes, span, strict=True) if size > 1e-13]
            for (_, a), (size, b) in itertools.combinations(kept, 2):
                if np.abs(a @ b - b @ a).max() > 1e-13 / size + 1e-10:
                    return False
        return True

    def run(self):
        """Apply every gate. Returns the index of the first that leaves discord, or `None`."""
        first = None
        for index, gate in enumerate(self.circuit.get("gates", [])):
            self.apply(gate)
            if first is None and not self.is_concordant():
                first = index
        return first

    def expectation(self, paulis):
        operator = reduce(np.kron, [PAULIS[paulis[q]] if q in paulis else np.eye(d) for q, d in enumerate(self.dims)])
        return sum(np.trace(rho @ operator).real for rho in self.branches.values())

    def distribution(self):
        """The outcomes' probabilities. No qudit may be listed twice under `measure`."""
        items = [i if isinstance(i, dict) else {"qudit": i} for i in self.circuit.get("measure", range(len(self.dims)))]
        chosen = {item["qudit"]: item.get("basis", "z") for item in items if "qudit" in item}
        turn = reduce(np.kron, [basis(chosen.get(q, "z"), d) for q, d in enumerate(self.dims)])
        found = {}
        for bits, rho in self.branches.items():
            diagonal = np.diag(turn.conj().T @ rho @ turn).real
            for digits, p in zip(itertools.product(*map(range, self.dims)), diagonal, strict=True):
                key = "".join(str(digits[i["qudit"]] if "qudit" in i else bits[i["bit"]]) for i in items)
                found[key] = found.get(key, 0) + p
        return found


def distribution(circuit):
    dense = Dense(circuit)
    for gate in circuit.get("gates", []):
        dense.apply(gate)
    return dense.distribution()


def assert_close(found, expected, tolerance=1e-10):
    for outcome in found.keys() | expected.keys():
        assert abs(float(found.get(outcome, 0)) - expected.get(outcome, 0)) < tolerance, (outcome, found, expected)


def assert_sampled_from(counts, expected):
    """A right sampler fails this with probability below 2 * exp(-25) for each outcome (Chernoff)."""
    shots = sum(counts.values())
    for outcome in counts.keys() | expected.keys():
        seen, p = counts.get(outcome, 0) / shots, float(expected.get(outcome, 0))
        pairs = [(a, b) for a, b in ((seen, p), (1 - seen, 1 - p)) if a > 0]
        assert sum(shots * a * np.log(a / b) if b > 1e-13 else np.inf for a, b in pairs) < 25, (outcome, seen, p)
