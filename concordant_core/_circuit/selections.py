"""Lists of wires and positions, as written on the command line."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from concordant_core._base.errors import InputError, quoted

_RANGE = re.compile(r"([0-9]{1,18})(?:\s*-\s*([0-9]{1,18}))?")
_ELEMENT = re.compile(r"(.+?)\s*\[\s*([0-9]{1,18})\s*\]")


def select(spec: str, size: int, names: Mapping[str, Sequence[int]], noun: str) -> list[int]:
    """The indices in a comma-separated list of `all`, `3`, `3-7`, a name, or `name[3]`."""
    chosen: list[int] = []
    for item in map(str.strip, spec.split(",")):
        if numbers := _RANGE.fullmatch(item):
            first, last = int(numbers[1]), int(numbers[2] or numbers[1])
            if first > last:
                raise InputError(f"the range {item} runs backwards")
            if last >= size:
                raise InputError(f"there is no {noun} {last}: there are {size}, counted from 0")
            chosen += range(first, last + 1)
        elif item == "all":
            chosen += range(size)
        elif item in names:
            chosen += names[item]
        elif (element := _ELEMENT.fullmatch(item)) and element[1] in names:
            register = names[element[1]]
            if int(element[2]) >= len(register):
                raise InputError(f"{quoted(item)} is out of range: the register has size {len(register)}")
            chosen.append(register[int(element[2])])
        else:
            known = ", ".join(quoted(name) for name in ["all", *list(names)[:8]])
            raise InputError(f"no {noun} is called {quoted(item)}; use an index, a range or one of {known}")
    return chosen
