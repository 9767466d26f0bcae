"""The built-in backends. They register by entry point and use only what any plugin can.

This file lists them all, each by the name of its class, so that a backend and its library are imported only when used.
There is a folder for each kind. The files beside them are shared by several kinds.
"""

from typing import Any

from concordant_core.interfaces import Backend, hookimpl


def _backend(kind: str, name: str, path: str, summary: str, **details: Any) -> Backend:
    return Backend(kind, name, f"{__name__}.{path}", api_version=1, summary=summary, **details)


_BACKENDS = (
    _backend(
        "field",
        "flint",
        "fields.flint_field:FlintField",
        "FLINT's rational matrices",
        requires=("flint",),
    ),
    _backend("field", "sympy", "fields.sympy_field:SympyField", "SymPy's DomainMatrix", requires=("sympy",)),
    _backend("algebraic", "interval", "algebraic.interval:Intervals", "Sturm sequences and bisection"),
    _backend("algebraic", "companion", "algebraic.companion:Companions", "companion matrices"),
    _backend("finder", "slices", "finders.slices:Slices", "joint eigenspaces of commuting blocks"),
    _backend(
        "finder",
        "lbf",
        "finders.lbf:LocalBasisFinder",
        "the paper's local-basis finder",
        options={"seed": 0},
    ),
    _backend("diagnoser", "eastin", "diagnosers.eastin:Eastin", "marginals of an affine qubit history"),
    _backend(
        "diagnoser",
        "affine",
        "diagnosers.affine:Affine",
        "marginals of a history affine over GF(p)",
        requires=("galois",),
        options={"wires": 5000},
    ),
    _backend(
        "diagnoser",
        "exhaustive",
        "diagnosers.exhaustive:Exhaustive",
        "every input of the light cone",
        options={"inputs": 2**16},
    ),
    _backend(
        "diagnoser",
        "sat",
        "diagnosers.sat:Sat",
        "the CaDiCaL solver",
        requires=("pysat",),
        options={"conflicts": 200_000},
    ),
    _backend(
        "counter",
        "enumerate",
        "counters.enumerate:Enumerate",
        "every input of the light cone",
        options={"inputs": 2**20},
    ),
    _backend(
        "counter",
        "affine",
        "counters.affine:AffineCounter",
        "closed forms for affine histories",
        options={"terms": 2**20},
    ),
    _backend(
        "counter",
        "walsh",
        "counters.walsh:Walsh",
        "parities pulled back through noise",
        options={"terms": 256, "work": 2**21},
    ),
    _backend(
        "counter",
        "contract",
        "counters.contract:Contraction",
        "the history as a tensor network",
        options={"entries": 2**20, "work": 2**26},
    ),
    _backend(
        "counter",
        "sweep",
        "counters.sweep:Sweep",
        "the law of the values still needed, gate by gate",
        options={"cases": 2**19, "work": 2**28},
    ),
    _backend(
        "counter",
        "bdd",
        "counters.bdd:Diagrams",
        "weighted counts on OxiDD's decision diagrams",
        requires=("oxidd",),
        options={"nodes": 2**21},
    ),
    _backend("sampler", "numpy", "samplers.numpy_sampler:NumpySampler", "NumPy rows; quick to start"),
    _backend(
        "sampler",
        "numba",
        "samplers.numba_sampler:NumbaSampler",
        "a compiled kernel",
        requires=("numba", "llvmlite"),
        options={"cache_bytes": 2**19},
    ),
    _backend(
        "prover",
        "random",
        "provers.random_inputs:RandomInputs",
        "random inputs and results, which find most faults",
        requires=("numba", "llvmlite"),
        options={"inputs": 2**16, "work": 2**38, "seed": 0},
    ),
    _backend(
        "prover",
        "polynomial",
        "provers.polynomials:Polynomials",
        "polynomials over GF(2), for uncomputation and field arithmetic",
        options={"terms": 2**23},
    ),
    _backend(
        "prover",
        "bdd",
        "provers.diagrams:Diagrams",
        "OxiDD's decision diagrams, for sums and comparisons",
        requires=("oxidd",),
        options={"nodes": 2**23},
    ),
    _backend(
        "prover",
        "sat",
        "provers.sweeping:Sweeping",
        "the CaDiCaL solver, after merging equal nodes",
        requires=("pysat",),
        options={"propagations": 2**26},
    ),
    _backend(
        "reader",
        "native",
        "readers.native:NativeReader",
        "Concordant's JSON circuits",
        endings=(".json",),
    ),
    _backend("reader", "qasm2", "readers.qasm.readers:Qasm2Reader", "OpenQASM 2", endings=(".qasm", ".qasm2")),
    _backend(
        "reader",
        "qasm3",
        "readers.qasm.readers:Qasm3Reader",
        "OpenQASM 3",
        endings=(".qasm", ".qasm3"),
        options={"phases": "qiskit"},
    ),
    _backend("reader", "real", "readers.real:RealReader", "RevLib", endings=(".real",)),
    _backend("reader", "qc", "readers.qc:QcReader", "the .qc format of Feynman and T-par", endings=(".qc",)),
    _backend("reader", "tfc", "readers.tfc:TfcReader", "cascades of Toffoli and Fredkin gates", endings=(".tfc",)),
    _backend(
        "reader",
        "kmx",
        "readers.kickmix.readers:TextReader",
        "kickmix circuits as text",
        endings=(".kmx",),
    ),
    _backend(
        "reader",
        "kmb",
        "readers.kickmix.readers:BinaryReader",
        "kickmix circuits in binary",
        endings=(".kmb",),
        magic=bytes.fromhex("d750c7d5c329d326e3cc9f6834f2b8bf"),
    ),
    # Last, since it knows a file by its gates' names, and kickmix has some of the same.
    _backend(
        "reader",
        "stim",
        "readers.stim.reader:StimReader",
        "Stim circuits",
        endings=(".stim",),
        options={"outputs": "measurements"},
    ),
)


@hookimpl
def concordant_backends() -> list[Backend]:
    return list(_BACKENDS)
