"""The text form, `.kmx`. Version 2 only adds to version 1, so one parser reads both."""

from __future__ import annotations

import re
from array import array
from fractions import Fraction

import numpy as np

from concordant_backends.readers.kickmix.listing import (
    CODES,
    HAS_BIT,
    HAS_CONDITION,
    NONE,
    POP,
    PUSH,
    Z_POW,
    Instructions,
    Listing,
    Member,
    Register,
    qubit_count,
)
from concordant_core import InputError
from concordant_core.interfaces.readers import Quantity, Source, quoted

_ID = re.compile(r"([qbr])0*([0-9]{1,18})")
_EXPONENT = re.compile(r"([-+]?)([0-9]+\.[0-9]+)")
_ESCAPES = {"B": "\\", "Q": '"', "P": "#", "n": "\n", "r": "\r"}
_NOUNS = {"q": "a qubit such as q0", "b": "a bit such as b0", "r": "a register such as r0"}
_NO_INSTRUCTION = -1
_STRIDE = 1024


def parse(source: Source) -> Listing:
    source.limits.check("gates", source.text.count("\n"), "the number of lines")
    return _Parser(source).listing()


def _unescaped(text: str) -> str:
    def character(escape: re.Match[str]) -> str:
        if escape[1] not in _ESCAPES:
            raise InputError(rf"{quoted(escape[0])} is no escape: use \B, \Q, \P, \n or \r")
        return _ESCAPES[escape[1]]

    return re.sub(r"\\(.?)", character, text)


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.registers: list[Register] = []
        self.exponents: dict[Fraction, int] = {}
        self.sizes = {"q": 0, "b": 0, "r": 0}
        self.ids: dict[str, int] = {}
        # Each distinct instruction: its code, three qubits, its operand and its condition.
        self.distinct = array("i")

    def listing(self) -> Listing:
        """Arithmetic repeats itself, so a line is parsed only the first time that it is met."""
        known: dict[str, int] = {}
        chosen = array("i")
        lines = self.source.text.split("\n")
        for line in lines:
            if (index := known.get(line)) is None:
                if not len(chosen) % _STRIDE:
                    self.source.progress(len(chosen), len(lines))
                try:
                    index = self.line(line, len(chosen) + 1)
                except InputError as error:
                    raise error.at("", len(chosen) + 1) from None
                if "REGISTER" not in line:
                    known[line] = index
            chosen.append(index)
        indices = np.frombuffer(chosen, np.intc)
        places = np.flatnonzero(indices != _NO_INSTRUCTION).astype(np.intc)
        rows = np.frombuffer(self.distinct, np.intc).reshape(-1, 6)[indices[places]]
        instructions = Instructions(rows[:, 0].astype(np.uint8), rows[:, 1:4], rows[:, 4], rows[:, 5], places + 1)
        last = len(chosen) - self.source.text.endswith("\n")
        return Listing(self.sizes["q"], self.sizes["b"], self.registers, instructions, list(self.exponents), last)

    def line(self, line: str, number: int) -> int:
        """The index of the line's instruction in `distinct`."""
        plain, quote, text = line.partition("#")[0].partition('"')
        if not plain.strip() and not quote:
            return _NO_INSTRUCTION
        name, *words = plain.split() or [quote + text]
        if name not in CODES and name not in ("REGISTER", "APPEND_TO_REGISTER"):
            hint = f"; write it as {name.upper()}" if name.upper() in CODES else ""
            raise InputError(f"unknown instruction {quoted(name)}{hint}")
        if name == "REGISTER" or name == "INFO_TAG":
            return self.labelled(name, words, text.rstrip() if quote else None, number)
        if quote:
            raise InputError(f"{name} takes no quoted text")
        condition = NONE
        if len(words) > 1 and words[-2] == "if":
            condition, words = self.id(words[-1], "b"), words[:-2]
        if name == "APPEND_TO_REGISTER":
            self.append(words, condition)
        elif name == "DEBUG_PRINT":
            for word in words:
                self.id(word, word[0] if word[0] in "br" else "q")
        else:
            self.distinct.extend(self.instruction(name, words, condition))
            return len(self.distinct) // 6 - 1
        return _NO_INSTRUCTION

    def instruction(self, name: str, words: list[str], condition: int) -> list[int]:
        code = CODES[name]
        if code in (PUSH, POP) and (condition == NONE) != (code == POP):
            raise InputError(f"{name} takes no condition" if code == POP else f"{name} needs 'if' and a bit")
        count, extra = qubit_count(code), "a bit" if code & HAS_BIT else "an exponent" if code == Z_POW else ""
        if len(words) != count + bool(extra):
            wanted = " and ".join(filter(None, [("", "a qubit", "two qubits", "three qubits")[count], extra]))
            raise InputError(f"{name} takes {wanted or 'no operands'}, not {quoted(' '.join(words))}")
        qubits = [self.id(word, "q") for word in words[:count]]
        if len(set(qubits)) != count:
            raise InputError(f"{name} needs different qubits, not {quoted(' '.join(words))}")
        operand = NONE if not extra else self.exponent(words[-1]) if code == Z_POW else self.id(words[-1], "b")
        return [code | HAS_CONDITION * (condition != NONE), *qubits, *[NONE] * (3 - count), operand, condition]

    def labelled(self, name: str, words: list[str], text: str | None, line: int) -> int:
        """`text` is what follows the opening quote."""
        if text is not None and (not text.endswith('"') or '"' in text[:-1]):
            raise InputError(r"quoted text must be closed, and end the line; write \Q for a quote and \P for #")
        label = _unescaped((text or "")[:-1])
        if name == "INFO_TAG":
            if words or text is None:
                raise InputError("INFO_TAG takes quoted text, and nothing else")
        elif len(words) != 1:
            raise InputError(f"REGISTER takes a register, then any name in quotes, not {quoted(' '.join(words))}")
        else:
            register = self.register(words[0])
            register.name, register.line = label, line
        return _NO_INSTRUCTION

    def append(self, words: list[str], condition: int) -> None:
        if len(words) != 2 or condition != NONE:
            raise InputError("APPEND_TO_REGISTER takes a qubit or a bit, then a register, and no condition")
        quantum = words[0][0] != "b"
        member = Member(quantum, self.id(words[0], "q" if quantum else "b"))
        self.register(words[1]).members.append(member)

    def register(self, word: str) -> Register:
        number = self.id(word, "r")
        self.registers += (Register() for _ in range(len(self.registers), number + 1))
        return self.registers[number]

    def id(self, word: str, letter: str) -> int:
        if word[0] == letter and (number := self.ids.get(word)) is not None:
            return number
        if not (match := _ID.fullmatch(word)) or match[1] != letter:
            raise InputError(f"expected {_NOUNS[letter]} but found {quoted(word)}")
        number = self.ids[word] = int(match[2])
        self.source.limits.check("qudits", number + 1, f"the number of ids up to {word[0]}{number}")
        if number >= 500_000_000:
            raise InputError(f"the id {word[0]}{number} is past the format's limit of half a billion")
        self.sizes[letter] = max(self.sizes[letter], number + 1)
        return number

    def exponent(self, word: str) -> int:
        if not (match := _EXPONENT.fullmatch(word)):
            raise InputError(f"expected an exponent such as 0.25 or -1.0 but found {quoted(word)}")
        size = Quantity.decimal(match[2]).fraction("an exponent")
        return self.exponents.setdefault((-size if match[1] == "-" else size) % 2, len(self.exponents))
