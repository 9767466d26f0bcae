"""`concordant compile`."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from concordant_core._base.errors import InputError
from concordant_core._base.files import write_whole
from concordant_core._cli.inputs import get_program, make_config
from concordant_core._cli.telling import account
from concordant_core._cli.terminal import say, say_json
from concordant_core._display.words import answered


def run(args: Namespace) -> int:
    ending = Path(args.out).suffix.lower()
    if ending not in (".json", ".qasm"):
        raise InputError("--out must end in .json, for the program, or .qasm, for the equivalent circuit")
    program = get_program(args, config := make_config(args))
    if ending == ".json":
        program.save(args.out)
    else:
        with write_whole(args.out) as stream:
            stream.write(program.to_qasm().encode())
    if args.json:
        say_json({**program.report.to_json(), "out": args.out})
    else:
        line = answered(program.report, "the program is", config.trust_promise)
        say(f"{account(program.report, line, args.verbose)}\nwrote {args.out}")
    return 0
