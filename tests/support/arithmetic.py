"""Small arithmetic as libraries write it, in OpenQASM."""

HEAD = """OPENQASM 3; include "stdgates.inc";
gate toffoli a, b, c {
  h c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; cx a, c; t b; t c; h c; cx a, b; t a; tdg b; cx a, b;
}
gate margolus a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }
"""


def program(registers, lines):
    declared = " ".join(f"qubit[{size}] {name};" for name, size in registers.items())
    return "\n".join([HEAD + declared, *lines]) + "\n"


def ripple(width, toffoli="toffoli"):
    """Cuccaro's adder of a into b, with the ancilla w[0]."""
    carries = ["w[0]", *(f"a[{k}]" for k in range(width - 1))]
    lines = []
    for k, carry in enumerate(carries):
        lines += f"cx a[{k}], b[{k}];", f"cx a[{k}], {carry};", f"{toffoli} {carry}, b[{k}], a[{k}];"
    for k, carry in reversed(list(enumerate(carries))):
        lines += f"{toffoli} {carry}, b[{k}], a[{k}];", f"cx a[{k}], {carry};", f"cx {carry}, b[{k}];"
    return lines


def transform(width, name="b", sign=""):
    lines = []
    for high in reversed(range(width)):
        lines.append(f"h {name}[{high}];")
        lines += (f"cp({sign}pi/{2 ** (high - low)}) {name}[{low}], {name}[{high}];" for low in range(high))
    return lines[::-1] if sign else lines


def fourier(width):
    """Draper's adder of a into b."""
    adding = [f"cp(pi/{2 ** (high - low)}) a[{low}], b[{high}];" for high in range(width) for low in range(high + 1)]
    return [*transform(width), *adding, *transform(width, sign="-")]


def ladder(width, toffoli="margolus"):
    """The AND of all a, into w[width - 2]."""
    return [f"{toffoli} {f'w[{k - 1}]' if k else 'a[0]'}, a[{k + 1}], w[{k}];" for k in range(width - 1)]


def on_needle(width, needle, gate):
    """The gate acts on the last ancilla, which is 1 for one value of a."""
    flips = [f"x a[{k}];" for k in range(width) if not needle >> k & 1]
    return [*flips, *ladder(width), f"{gate} w[{width - 2}];", *ladder(width)[::-1], *flips]


def sum_claim(width):
    return f"b == (old(a) + old(b)) % 2**{width}"
