"""`concordant verify`."""

from __future__ import annotations

from argparse import Namespace

from concordant_core._api.verifying import verify
from concordant_core._cli.inputs import get_circuit, get_other, make_config
from concordant_core._cli.terminal import ProgressBar, say, say_json, warn
from concordant_core._verifying.results import Verification

_STATUS = {True: 0, False: 1, None: 3}


def run(args: Namespace) -> int:
    source, result = verification_of(args)
    if args.json:
        say_json(result.to_json())
    else:
        say(f"{source}: {result}")
    return _STATUS[result.verified]


def verification_of(args: Namespace) -> tuple[str, Verification]:
    """The circuit's name and the answer, whose notes have been told."""
    config = make_config(args)
    circuit = get_circuit(args.files[0], args, config)
    other = None if args.against is None else get_other(args.against, args, config)
    with ProgressBar("verifying") as progress:
        result = verify(
            circuit,
            args.claim,
            assume=args.assume,
            against=other,
            clean=",".join(args.clean) if args.clean else None,
            phase="0" if args.phase is None else args.phase,
            self_check=args.self_check,
            config=config,
            progress=progress,
        )
    for note in result.notes:
        warn(f"note: {note}")
    return circuit.source, result
