"""Evidence of discord that rests on the probabilities of events, as it does with noise and hidden wires."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from concordant_core._numbers.exact import text
from concordant_core._proof.evidence.gates import bases_held, bases_in_words
from concordant_core._proof.hidden.densities import Clash
from concordant_core._proof.hidden.marginals import Event
from concordant_core._proof.state.register import Register
from concordant_core._proof.ways import Failure


def listed_events(register: Register, events: Sequence[Sequence[Event]]) -> list[dict[str, Any]]:
    """The events of each branch, laid out as docs/formats.md describes."""
    owners = {wire: {"qudit": site} for site, wire in enumerate(register.wires)}
    owners |= {value.wire: {"bit": bit} for bit, value in register.bits.items()}
    return [
        {
            "active": branch == len(events) - 1,
            "given": [{"sum": [owners[wire] for wire in wires], "label": label} for wires, label in event.given],
            "probabilities": list(map(text, event.weights)),
        }
        for branch, each in enumerate(events)
        for event in each
    ]


def certify_channel(
    register: Register, sites: Sequence[int], events: Sequence[Sequence[Event]], clash: Clash, names: Sequence[str]
) -> Failure:
    operators = [
        {"event": owner, "row": list(row), "column": list(column), "matrix": [list(map(text, r)) for r in matrix]}
        for owner, row, column, matrix in clash.blocks
    ]
    evidence = {
        "qudits": list(sites),
        **bases_held(register, len(names)),
        "events": listed_events(register, events),
        "qudit": sites[clash.place],
        "operators": operators,
    }
    # A conditional measurement has an ancilla as its second site.
    own = [site for site in sites if site < len(names)]
    culprit = names[sites[clash.place] if sites[clash.place] in own else own[0]]
    reason = (
        f"Before the operation, {bases_in_words(register, own, names)}. After it, {culprit} would need different bases "
        "for different states of the rest: two operators that its basis must diagonalise do not commute."
    )
    return Failure("discordant", reason, {"evidence": evidence})
