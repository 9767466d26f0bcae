"""`concordant report`."""

from __future__ import annotations

from argparse import Namespace

from concordant_core._api.functions import compile
from concordant_core._api.samples import summarise
from concordant_core._base.errors import DiscordError, UndecidedError
from concordant_core._base.files import write_whole
from concordant_core._cli.inputs import get_circuit, make_config
from concordant_core._cli.telling import account
from concordant_core._cli.terminal import ProgressBar, say, say_json
from concordant_core._display.page import page
from concordant_core._display.words import answered, headline, refusal


def run(args: Namespace) -> int:
    if args.verify or args.claim or args.assume or any(x is not None for x in (args.against, args.clean, args.phase)):
        return _draw_verification(args)
    config = make_config(args)
    circuit = get_circuit(args.files[0], args, config)
    try:
        with ProgressBar("compiling") as progress:
            program = compile(circuit, config, progress=progress)
        report, summary = program.report, summarise(program.stream(args.shots, args.seed))
    except (DiscordError, UndecidedError) as error:
        if error.report is None:
            raise
        report, summary = error.report, None
    line = headline(report) if summary is None else answered(report, "the shots are", config.trust_promise)
    with write_whole(args.out) as stream:
        stream.write(page(report, summary, line).encode(errors="backslashreplace"))
    if args.json:
        say_json({**report.to_json(), "out": args.out})
    else:
        say(f"{account(report, refusal(report) if summary is None else line, verbose=False)}\nwrote {args.out}")
    return 0


def _draw_verification(args: Namespace) -> int:
    from concordant_core._cli.verify import verification_of

    source, result = verification_of(args)
    with write_whole(args.out) as stream:
        stream.write(result.to_html(source).encode(errors="backslashreplace"))
    if args.json:
        say_json({**result.to_json(), "out": args.out})
    else:
        say(f"{source}: {result}\nwrote {args.out}")
    return 0
