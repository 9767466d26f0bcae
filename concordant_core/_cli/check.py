"""`concordant check`."""

from __future__ import annotations

from argparse import Namespace

from concordant_core._api.functions import check
from concordant_core._api.report import Report
from concordant_core._cli.inputs import get_circuit, make_config
from concordant_core._cli.terminal import ProgressBar, say, say_json, warn

STATUS = {"concordant": 0, "assumed": 0, "discordant": 1, "undecided": 3}


def remarks(report: Report) -> None:
    """What a command whose output is data has to say about the verdict."""
    if report.verdict != "concordant":
        warn(f"{report.source}: {report}")
    else:
        for note in report.notes:
            warn(f"note: {note}")


def run(args: Namespace) -> int:
    config = make_config(args)
    circuit = get_circuit(args.files[0], args, config)
    with ProgressBar("checking") as progress:
        report = check(circuit, config, progress=progress)
    if args.json:
        remarks(report)
        say_json(report.to_json())
    else:
        say(f"{report.source}: {report}")
    return STATUS[report.verdict]
