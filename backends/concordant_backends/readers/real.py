"""RevLib's `.real` format."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from concordant_backends.readers.lines import Lines, declare, set_inputs, wire
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import Gate, Operation, Source, named_gate, quoted

# `.garbage` is among these because many published files have it reversed.
_REMARKS = {
    ".version",
    ".inputs",
    ".outputs",
    ".garbage",
    ".inputbus",
    ".outputbus",
    ".state",
    ".cost",
    ".description",
}
_GATE = re.compile(r"(t|f|pi|p|v\+|v)([0-9]{0,9})")
_TARGETS = {"t": ("x", 1), "f": ("swap", 2), "v": ("sx", 1), "v+": ("sxdg", 1)}


@dataclass(eq=False)
class Block:
    """The circuit's body, or a `.define`. Each call has its gate or block, its operands and its line."""

    wires: Mapping[str, int]
    calls: list[tuple[Gate | Block, tuple[int, ...], int]] = field(default_factory=list)
    size: int = 0
    depth: int = 0

    def expand(self, qudits: Sequence[int], line: int = 0) -> Iterator[Operation]:
        for action, operands, own_line in self.calls:
            mapped = tuple([qudits[k] for k in operands])
            if isinstance(action, Block):
                yield from action.expand(mapped, line or own_line)
            else:
                yield Operation(action, mapped, line or own_line)


class RealReader:
    def recognises(self, text: str) -> bool:
        return re.search(r"(?im)^[ \t]*\.(numvars|variables)\b", text[:100_000]) is not None

    def read(self, source: Source) -> Circuit:
        circuit, header = Circuit(), dict[str, list[str]]()
        defined: dict[str, Block] = {}
        body: Block | None = None
        block: Block | None = None
        with Lines(source) as lines:
            for line in lines:
                word, *rest = line.split()
                word = word.lower()
                if body is not None and block is None:
                    raise InputError(f"found {quoted(word)} after .end")
                if word in _REMARKS:
                    continue
                if block is None and word in (".numvars", ".variables", ".constants"):
                    if header.setdefault(word, rest) is not rest:
                        raise InputError(f"{word} is given twice")
                elif block is None and word == ".define" and len(rest) > 1:
                    name, block = rest[0].lower(), Block({operand: k for k, operand in enumerate(rest[1:])})
                    if len(block.wires) < len(rest) - 1:
                        raise InputError("an operand is repeated")
                elif block is None and word == ".begin":
                    body = block = Block(_start(circuit, header, source))
                elif block is not None and word == (".enddefine" if body is None else ".end"):
                    if body is None:
                        defined[name] = block
                    block = None
                elif block is None or word.startswith("."):
                    raise InputError(f"{quoted(word)} is not supported here")
                else:
                    _add_call(block, word, rest, lines.number, defined)
                    source.limits.check("gates", block.size, "the number of gates")
                    source.limits.check("nesting", block.depth, "the depth of definitions")
            if body is None or block is not None:
                raise InputError(f"the file ends before {'.begin' if body is None else '.end'}")
        return circuit.extend(list(body.expand(range(len(circuit.dims)))))


def _start(circuit: Circuit, header: Mapping[str, list[str]], source: Source) -> dict[str, int]:
    if not header.get(".variables"):
        raise InputError(".variables must come before .begin")
    wires = declare(circuit, header[".variables"], source)
    if header.get(".numvars", [str(len(wires))]) != [str(len(wires))]:
        raise InputError(f".numvars does not match the {len(wires)} names of .variables")
    constants = "".join(header.get(".constants", "-" * len(wires)))
    if len(constants) != len(wires) or set(constants) - set("01-"):
        raise InputError(f".constants must have one of 0, 1 or - for each of the {len(wires)} variables")
    set_inputs(circuit, ["mixed" if constant == "-" else constant for constant in constants])
    return wires


def _add_call(block: Block, word: str, operands: Sequence[str], line: int, defined: Mapping[str, Block]) -> None:
    negative = [name not in block.wires and name.startswith("-") for name in operands]
    wires = tuple(wire(name[minus:], block.wires) for name, minus in zip(operands, negative, strict=True))
    if len(set(wires)) != len(wires):
        raise InputError("an operand is repeated")
    if word in defined:
        inner = defined[word]
        if len(wires) != len(inner.wires) or any(negative):
            raise InputError(f"the gate {quoted(word)} takes {len(inner.wires)} operands, none of them negated")
        block.calls.append((inner, wires, line))
        block.size, block.depth = block.size + max(inner.size, 1), max(block.depth, inner.depth + 1)
        return
    gate = _GATE.fullmatch(word)
    if gate is None:
        raise InputError(f"unknown gate {quoted(word)}: the gates are tN, fN, p, pi, v and v+")
    if gate[2] and int(gate[2]) != len(wires):
        raise InputError(f"the gate {word} takes {gate[2]} operands, not {len(wires)}")
    if gate[1] in _TARGETS:
        parts = [(*_TARGETS[gate[1]], len(wires))]
    elif len(wires) == 3:
        parts = [("x", 1, 3), ("x", 1, 2)][:: 1 if gate[1] == "p" else -1]
    else:
        raise InputError(f"a Peres gate takes 3 operands, not {len(wires)}")
    for name, targets, count in parts:
        if count < targets or any(negative[count - targets : count]):
            raise InputError(f"the gate {word} needs {targets} target(s), and a target cannot be negated")
        values = [1 - minus for minus in negative[: count - targets]]
        block.calls.append((named_gate(name).controlled(values), wires[:count], line))
        block.size += 1
