"""`concordant verify`."""

from __future__ import annotations

from argparse import Namespace

from concordant_core._api.verifying import verify
from concordant_core._cli.inputs import get_circuit, make_config
from concordant_core._cli.terminal import ProgressBar, say, say_json, warn

_STATUS = {True: 0, False: 1, None: 3}


def run(args: Namespace) -> int:
    config = make_config(args)
    circuit = get_circuit(args.files[0], args, config)
    clean = ",".join(args.clean) if args.clean else None
    with ProgressBar("verifying") as progress:
        result = verify(
            circuit,
            args.claim,
            clean=clean,
            phase=args.phase,
            self_check=args.self_check,
            config=config,
            progress=progress,
        )
    for note in result.notes:
        warn(f"note: {note}")
    if args.json:
        say_json(result.to_json())
    else:
        say(f"{circuit.source}: {result}")
    return _STATUS[result.verified]
