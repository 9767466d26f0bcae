"""The commands and their flags."""

from __future__ import annotations

import argparse
import os
import re
import shlex
from collections.abc import Sequence
from typing import NoReturn

from concordant_core import __version__
from concordant_core._base.errors import InputError, quoted
from concordant_core._config.settings import SETTINGS

_METAVARS = {int: "N", float: "NUMBER", tuple: "NAMES", str: "NAME"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


def count(text: str) -> int:
    """A whole number, also written like 1_000_000 or 1e6."""
    match = re.fullmatch(r"([0-9](?:_?[0-9]){0,99})(?:[eE]([0-9]{1,2}))?", text.strip())
    if match is None:
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not a whole number, 0 or more")
    return int(int(match[1]) * 10 ** int(match[2] or 0))


def counts(text: str) -> list[int]:
    return [count(word) for word in text.split(",")]


def _config_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("backends and limits")
    group.add_argument("--config", metavar="FILE", help="a TOML file, in place of the nearest concordant.toml")
    for name, setting in SETTINGS.items():
        flag, default, meaning = "--" + name.replace("_", "-"), setting.default, setting.metadata["meaning"]
        if isinstance(default, bool):
            group.add_argument(flag, action=argparse.BooleanOptionalAction, help=meaning)
        else:
            shown = ",".join(default) or "none" if isinstance(default, tuple) else default
            metavar = next(word for kind, word in _METAVARS.items() if isinstance(default, kind))
            group.add_argument(
                flag,
                type=count if metavar == "N" else str,
                metavar=metavar,
                help=f"{meaning} (default: {shown})",
            )
    group.add_argument(
        "--option",
        action="append",
        default=[],
        metavar="KIND.NAME.KEY=VALUE",
        help="a backend's option, such as diagnoser.sat.conflicts=1000",
    )
    group.add_argument(
        "--limit",
        action="append",
        default=[],
        metavar="NAME=N",
        help="change a size limit, such as gates=50000000",
    )


def _verify_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--claim", action="append", default=[], metavar="E", help="what must be true, such as 'b == old(a) + old(b)'")
    add("--assume", action="append", default=[], metavar="E", help="check only the inputs with, say, 'old(a) < 13'")
    add("--against", metavar="OTHER", help="a circuit that must do the same, on the registers that both have")
    add(
        "--clean",
        action="append",
        metavar="QUDITS",
        help="qudits that must end as they began, or none (default: a kickmix file's qubits in no register)",
    )
    add("--phase", metavar="E", help="the phase in half turns, or any (default: 0)")
    add("--no-self-check", dest="self_check", action="store_false", help="skip the two checks of a proof")


def _shot_flags(parser: argparse.ArgumentParser, shots: int | None) -> None:
    if shots is not None:
        parser.add_argument(
            "--shots", type=count, default=shots, metavar="N", help=f"how many shots (default: {shots})"
        )
    parser.add_argument(
        "--seed", type=count, metavar="S", help="the seed; without one, a new one is drawn and reported"
    )


def _own_flags(name: str, parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    if name in ("sample", "probs"):
        add(
            "--bit-order",
            choices=("natural", "qiskit"),
            default="natural",
            help="qiskit puts the first bit on the right",
        )
        add("--bits", metavar="LIST", help="only these positions of the outcome, such as 0,3-5 or a register")
        add("--values", action="store_true", help="show each outcome as the values of its registers")
        add("--event", metavar="EXPRESSION", help="only how often this holds, such as 'b != old(a) + old(b)'")
        add("--given", metavar="EXPRESSION", help="only the outcomes in which this holds, such as 'q[1:] == 0'")
    if name == "sample":
        _shot_flags(parser, 1024)
        add("--format", choices=("counts", "01", "b8", "csv"), help="by the ending of --out, or else counts")
        add("--out", metavar="PATH", help="write to this file, whole or not at all")
        add("--threads", type=count, metavar="N", help="threads that draw shots (default: all cores for a large job)")
        add(
            "--scheduler",
            metavar="ADDRESS",
            help="draw on the Dask cluster at this address; needs concordant-dask",
        )
        add("--executor", metavar="NAME", help="draw with this executor backend")
    elif name == "probs":
        only = parser.add_mutually_exclusive_group()
        only.add_argument("--outcome", metavar="DIGITS", help="only the probability of this outcome")
        only.add_argument("--observable", metavar="PAULIS", help="the mean of a Pauli string, such as XIZ or 'X0 Z2'")
        add(
            "--estimate",
            type=count,
            metavar="SHOTS",
            help="a sampled estimate with a 95%% interval, in place of exact values",
        )
        add(
            "--digits",
            type=count,
            default=15,
            metavar="N",
            help="decimal places to prove where a value cannot be given exactly (default: 15)",
        )
        _shot_flags(parser, None)
    elif name == "verify":
        _verify_flags(parser)
    elif name == "compile":
        add("--out", required=True, metavar="PATH", help="a .json program, or the equivalent .qasm circuit")
    elif name == "report":
        add("--out", required=True, metavar="PATH", help="the HTML file to write")
        _shot_flags(parser, 10_000)
        add("--verify", action="store_true", help="draw the answer of verify instead, as any flag below implies")
        _verify_flags(parser)
    elif name == "generate":
        add(
            "--dims",
            type=counts,
            default=[2, 2, 2],
            metavar="LIST",
            help="the qudits' dimensions (default: 2,2,2)",
        )
        add("--gate-size", type=count, default=2, metavar="N", help="qudits in each gate (default: 2)")
        add("--depth", type=count, default=10, metavar="N", help="the number of gates (default: 10)")
        add(
            "--degeneracy",
            type=float,
            default=0.6,
            metavar="P",
            help="from 0 to 1: how much symmetry the state has (default: 0.6)",
        )
        add(
            "--blocks",
            type=counts,
            metavar="LIST",
            help="the sizes of the blocks that each gate mixes, such as 2,1,1",
        )
        add("--seed", type=count, default=0, metavar="S", help="the seed (default: 0)")
        add("--out", metavar="PATH", help="write to this file, in place of standard output")


COMMANDS = {
    "check": "Prove that the state is concordant after every gate, or say where and why it is not.",
    "sample": "Draw exact samples of the outcomes.",
    "probs": "Give exact probabilities of the outcomes or of an event, or the mean of an observable.",
    "verify": "Prove claims, clean ancillas and phases, or that two circuits do the same, or find a counter-example.",
    "compile": "Save the program, or the equivalent reversible circuit.",
    "compare": "Run every combination of backends, and tabulate agreement and time. "
    "--field, --algebraic and --finder take lists here.",
    "generate": "Write a seeded random concordant circuit.",
    "report": "Draw the run, or the answer of verify, as one HTML page.",
    "backends": "List the backends, and why any is unavailable.",
}

_EXAMPLES = """\
examples (a circuit can also be OpenQASM, Stim and more):
  concordant generate --out random.json      write a circuit to try
  concordant check random.json               does it ever create discord?
  concordant sample random.json --shots 100  draw its outcomes
"""


def command_parser(name: str) -> argparse.ArgumentParser:
    parser = _Parser(prog=f"concordant {name}", description=COMMANDS[name], allow_abbrev=False)
    if name not in ("generate", "backends"):
        kinds = "a circuit or a saved program" if name in ("sample", "probs", "compile") else "a circuit"
        parser.add_argument(
            "files",
            metavar="FILE",
            nargs="+" if name == "compare" else 1,
            help=f"{kinds}; - is standard input",
        )
        parser.add_argument(
            "--initial",
            action="append",
            default=[],
            metavar="QUDITS=STATE",
            help="such as all=mixed:1/4 or q[0],3-5=+; the later wins",
        )
        parser.add_argument(
            "--noise",
            action="append",
            default=[],
            metavar="WHERE=CHANNEL:P",
            help="such as gates=depolarize:1/1000 or measure=bit_flip:1/50; all apply, in order",
        )
        parser.add_argument(
            "--detectors", action="store_true", help="a Stim file's outcome is its detectors, then its observables"
        )
        parser.add_argument("--reader", metavar="NAME", help="the file's format, if it is not recognised")
    _own_flags(name, parser)
    if name in ("sample", "probs", "compile"):
        parser.add_argument("--verbose", action="store_true", help="also say why there is discord, and what was done")
    parser.add_argument("--json", action="store_true", help="print one JSON object on standard output")
    if name != "generate":
        _config_flags(parser)
    parser.set_defaults(command=name)
    return parser


def parse(words: Sequence[str]) -> argparse.Namespace:
    if words and words[0] in COMMANDS:
        return command_parser(words[0]).parse_args(words[1:])
    listing = "\n".join(f"  {name:<9} {meaning.partition('. ')[0].rstrip('.')}." for name, meaning in COMMANDS.items())
    parser = _Parser(
        prog="concordant",
        description=f"Prove, sample and count mixed-state circuits that stay classical.\n\ncommands:\n{listing}",
        epilog=f"{_EXAMPLES}\nExit status: 0 done, 1 discordant or refuted, 2 bad input, 3 undecided.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"concordant {__version__}")
    parser.add_argument(
        "command", choices=COMMANDS, metavar="COMMAND", help="one of the above; each has its own --help"
    )
    if not words:
        raise InputError(parser.format_help().rstrip())
    if os.path.isfile(words[0]):
        raise InputError(f"give a command before the file, as in: concordant sample {shlex.quote(words[0])}")
    return parser.parse_args(["--help"] if words[0] == "help" else words[:1])
