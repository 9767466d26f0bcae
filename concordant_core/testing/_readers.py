"""The contract of readers."""

from __future__ import annotations

import random
from collections.abc import Mapping
from fractions import Fraction

from concordant_core._api.functions import compile, loads
from concordant_core._base.errors import InputError, PluginError
from concordant_core._config.config import Config
from concordant_core._config.hooks import Backend
from concordant_core.testing._contract import Subject


def check_reader(
    backend: str | Backend, sample: str, probabilities: Mapping[str, Fraction | int], config: Config | None = None
) -> None:
    """Check that the reader knows `sample` and gives its outcomes, and meets damaged copies with `InputError`."""
    subject, rng = Subject("reader", backend, config), random.Random(0)
    subject.require(subject.create().recognises(sample), "recognises must know the sample")
    for text in (sample, sample.rstrip("\n"), "\n" + sample.replace("\n", "\n\n")):
        circuit = loads(text, reader=subject.name, config=subject.config)
        found = compile(circuit, subject.config).probabilities()
        subject.require(
            found == dict(probabilities),
            "the sample must have the given outcomes, whatever its blank lines",
            text,
            found,
        )
        subject.require(all(operation.line for operation in circuit.operations), "each operation must have its line")
    for _ in range(300):
        start = rng.randrange(len(sample))
        damaged = (
            sample[:start]
            + rng.choice(["", " ", "9", "-", "\n", "(", "é", sample[start:][:9]])
            + sample[start + rng.randrange(4) :]
        )
        try:
            loads(damaged, reader=subject.name, config=subject.config)
        except InputError:
            continue
        except PluginError as error:
            subject.require(False, "bad input must raise InputError", error, repr(damaged))
