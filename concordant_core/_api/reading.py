"""Choosing a reader for a file, and running it."""

from __future__ import annotations

import os
import re
from pathlib import Path

from concordant_core._base.errors import InputError
from concordant_core._base.files import Guessed, read_bytes
from concordant_core._base.garbage import no_collection
from concordant_core._circuit.circuit import Circuit, mark_as_read
from concordant_core._circuit.source import Source
from concordant_core._config.config import Config, registry_of


def open_source(path: str | os.PathLike[str]) -> Source:
    """The text of a file, or of standard input for `-`."""
    file = None if path == "-" else Path(path)
    name = "<stdin>" if file is None else os.fspath(path)
    return Source.of_bytes(read_bytes(file), name, file)


def is_program(source: Source) -> bool:
    text = "" if source.data else source.text
    return bool(re.match(r"\s*\{", text) and re.search(r'"format"\s*:\s*"concordant-program"', text))


def _choose(source: Source, config: Config) -> str:
    registry = registry_of(config)
    ending = Path(source.name.lower().removesuffix(".gz")).suffix
    names = registry.available("reader")
    readers = [registry.find("reader", name).backend for name in names]
    claimed = [reader.name for reader in readers if ending in reader.endings]
    binary = {reader.name: reader.magic for reader in readers if reader.magic}
    if fitting := [name for name in binary if source.data.startswith(binary[name])]:
        return fitting[0]
    if source.data and claimed:
        return claimed[0]
    for name in dict.fromkeys(claimed + names):
        if name not in binary and config.create("reader", name).recognises(source.text):
            return name
    if claimed:
        return claimed[0]
    raise InputError(f"the format is not recognised; name it with --reader, one of: {', '.join(names)}")


def read_circuit(source: Source, reader: str | None, config: Config) -> Circuit:
    try:
        if not source.data and (not source.text or source.text.isspace()):
            raise InputError("the file is empty")
        if is_program(source):
            raise InputError("this is a saved program, not a circuit; sample, probs and load_program read it")
        with no_collection():
            circuit: Circuit = config.create("reader", reader or _choose(source, config)).read(source)
    except InputError as error:
        if not source.data and isinstance(source.text, Guessed) and not error.message.isascii():
            error.message += "; the file is not UTF-8 and was read as Windows-1252, so save it as UTF-8"
        raise error.at(source.name) from None
    mark_as_read(circuit, source.name)
    return circuit
