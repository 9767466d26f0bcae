"""`concordant report`."""

from __future__ import annotations

from argparse import Namespace

from concordant_core._api import compile
from concordant_core._cli.inputs import get_circuit, make_config
from concordant_core._cli.terminal import ProgressBar, say, say_json
from concordant_core._errors import DiscordError, UndecidedError
from concordant_core._files import write_whole
from concordant_core._report.page import page
from concordant_core._report.words import headline


def run(args: Namespace) -> int:
    config = make_config(args)
    circuit = get_circuit(args.files[0], args, config)
    try:
        with ProgressBar("compiling") as progress:
            program = compile(circuit, config, progress=progress)
        report, batches = program.report, program.stream(args.shots, args.seed)
    except (DiscordError, UndecidedError) as error:
        if error.report is None:
            raise
        report, batches = error.report, None
    with write_whole(args.out) as stream:
        stream.write(page(report, batches).encode(errors="backslashreplace"))
    if args.json:
        say_json({**report.to_json(), "out": args.out})
    else:
        say(f"{report.source}: {headline(report)}\nwrote {args.out}")
    return 0
