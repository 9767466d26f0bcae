"""`concordant check`."""

from __future__ import annotations

from argparse import Namespace

from concordant_core._api.functions import check
from concordant_core._cli.inputs import get_circuit, make_config
from concordant_core._cli.telling import remark
from concordant_core._cli.terminal import ProgressBar, say, say_json
from concordant_core._display.words import headline

STATUS = {"concordant": 0, "assumed": 0, "discordant": 1, "undecided": 3}


def run(args: Namespace) -> int:
    config = make_config(args)
    circuit = get_circuit(args.files[0], args, config)
    with ProgressBar("checking") as progress:
        report = check(circuit, config, progress=progress)
    if args.json:
        remark(report, headline(report), verbose=report.verdict != "concordant")
        say_json(report.to_json())
    else:
        say(f"{report.source}: {report}")
    return STATUS[report.verdict]
