"""What `probs` and `sample` share: the question that their flags ask, and how its outcomes are shown."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeVar

from concordant_core._api.program import Program, question_of, register_parts, register_sizes
from concordant_core._api.questions import Question
from concordant_core._base.errors import InputError, UndecidedError
from concordant_core._base.wording import counted
from concordant_core._cli.terminal import ProgressBar
from concordant_core._program.outcomes import qiskit_order

if TYPE_CHECKING:
    from concordant_core._counting.estimates import EventEstimate

CONFIDENCE = 0.95
Entry = TypeVar("Entry")


def refuse_with(args: Namespace, flag: str, why: str, *others: str) -> None:
    if getattr(args, flag) not in (None, False):
        for other in others:
            if (value := getattr(args, other)) is not None and value is not False:
                raise InputError(f"--{flag} {why}, so it does not take --{other}")


def asked(program: Program, args: Namespace) -> Question:
    bits = args.bits if args.event is None else ()
    with ProgressBar("compiling the question") as progress:
        return question_of(program, bits, args.event, args.given, prefix="--", progress=progress)


@contextmanager
def about(program: Program) -> Iterator[None]:
    """Errors name the program's file, and carry its report."""
    try:
        yield
    except InputError as error:
        raise error.at(program.report.source) from None
    except UndecidedError as error:
        raise UndecidedError(str(error), program.report) from None


class Labelling:
    """Shows outcomes as digits in either order, or as the values of registers."""

    def __init__(self, program: Program, question: Question, args: Namespace) -> None:
        self._question, self._reversed = question, args.bit_order == "qiskit"
        self._groups = register_sizes(program) if args.bits is None else [len(question.dims)]
        self._parts = register_parts(program, question) if args.values else None

    def table(self, entries: Mapping[str, Entry]) -> dict[str, Entry]:
        """The entries under their labels, in order."""
        joiner, dims = self._question.joiner, self._question.dims
        if self._parts is None:
            labels = (qiskit_order(o, self._groups, joiner) for o in entries) if self._reversed else entries
            return dict(sorted(zip(labels, entries.values(), strict=True)))
        rows = {}
        for outcome, entry in entries.items():
            digits = list(map(int, outcome.split(joiner) if joiner and outcome else outcome))
            rows[tuple([part.value(digits, dims) for part in self._parts])] = entry
        # `str` refuses long integers.
        return {
            " ".join(f"{part.name}={Decimal(value)}" for part, value in zip(self._parts, row, strict=True)): rows[row]
            for row in sorted(rows)
        }


def event_json(estimate: EventEstimate) -> dict[str, Any]:
    event = asdict(estimate)
    return {"shots": event.pop("shots"), "seed": event.pop("seed"), "confidence": CONFIDENCE, "event": event}


def interval(estimate: Mapping[str, Any]) -> str:
    return "estimate {value:.6g} from {low:.6g} to {high:.6g}".format(**estimate)


def event_line(event: Mapping[str, Any]) -> str:
    return f"{counted(event['hits'], 'hit')} in {counted(event['kept'], 'kept shot')}: {interval(event)}"
