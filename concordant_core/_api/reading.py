"""Choosing a reader for a file, and running it."""

from __future__ import annotations

import os
import re
from pathlib import Path

from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.source import Source
from concordant_core._config import Config, registry_of
from concordant_core._errors import InputError
from concordant_core._files import Guessed, decode, read_bytes
from concordant_core._garbage import no_collection


def open_source(path: str | os.PathLike[str]) -> Source:
    """The text of a file, or of standard input for `-`."""
    file = None if path == "-" else Path(path)
    name = "<stdin>" if file is None else os.fspath(path)
    return Source(decode(read_bytes(file), name), name, file)


def is_program(source: Source) -> bool:
    return bool(re.match(r"\s*\{", source.text) and re.search(r'"format"\s*:\s*"concordant-program"', source.text))


def _choose(source: Source, config: Config) -> str:
    registry = registry_of(config)
    ending = Path(source.name.lower().removesuffix(".gz")).suffix
    names = registry.available("reader")
    claimed = [name for name in names if ending in registry.find("reader", name).backend.endings]
    for name in dict.fromkeys(claimed + names):
        if config.create("reader", name).recognises(source.text):
            return name
    if claimed:
        return claimed[0]
    raise InputError(f"the format is not recognised; name it with --reader, one of: {', '.join(names)}")


def read_circuit(source: Source, reader: str | None, config: Config) -> Circuit:
    try:
        if not source.text or source.text.isspace():
            raise InputError("the file is empty")
        if is_program(source):
            raise InputError("this is a saved program, not a circuit; sample, probs and load_program read it")
        with no_collection():
            circuit: Circuit = config.create("reader", reader or _choose(source, config)).read(source)
    except InputError as error:
        if isinstance(source.text, Guessed) and not error.message.isascii():
            error.message += "; the file is not UTF-8 and was read as Windows-1252, so save it as UTF-8"
        raise error.at(source.name) from None
    circuit.source = source.name
    return circuit
