"""`concordant sample`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from concordant_core._api.program import Program
from concordant_core._api.samples import Samples, summarise
from concordant_core._cli import terminal
from concordant_core._cli.check import remarks
from concordant_core._cli.inputs import get_program, make_config
from concordant_core._cli.shot_formats import encoded
from concordant_core._display.words import headline
from concordant_core._errors import InputError
from concordant_core._files import write_whole
from concordant_core._findings.summaries import MOST_OUTCOMES
from concordant_core._program.outcomes import qiskit_order, separator
from concordant_core._program.shots import named_counts, tally
from concordant_core._wording import counted

_BARS = 32


def renamer(program: Program, bit_order: str, groups: list[int] | None = None) -> Callable[[str], str]:
    if bit_order == "natural":
        return str
    return lambda outcome: qiskit_order(outcome, groups or program._state.groups, separator(program.dims))


def _format(args: Namespace) -> str:
    ending = Path(args.out or "").suffix[1:].lower()
    form: str = args.format or (ending if ending in ("01", "b8", "csv") else "counts")
    if form != "counts" and not args.out and (args.json or (form == "b8" and sys.stdout.isatty())):
        raise InputError(f"--format {form} needs --out {'with --json' if args.json else 'at a terminal'}")
    return form


def _watched(batches: Iterable[Samples], shots: int, shown: bool) -> Iterator[Samples]:
    done = 0
    with terminal.ProgressBar("sampling") as progress:
        for batch in batches:
            yield batch
            done += len(batch)
            if shown:
                progress(done, shots)


def run(args: Namespace) -> int:
    form, config = _format(args), make_config(args)
    name = "dask" if args.scheduler else args.executor
    executor = config.create("executor", name) if name else None
    program = get_program(args, config)
    if form == "b8" and max(program.dims, default=2) > 2:
        raise InputError("b8 holds bits only, and this outcome has larger digits; use --format 01 or csv")
    job = program._job(args.shots, args.seed, args.threads)
    batches = _watched(
        program._stream(job, args.shots, executor),
        args.shots,
        bool(args.out) or form == "counts" or not sys.stdout.isatty(),
    )
    result: dict[str, Any] = {**program.report.to_json(), "shots": args.shots, "seed": job.seed}
    result["backends"] = {**result["backends"], "sampler": job.sampler_name}
    rename = renamer(program, args.bit_order)
    remarks(program.report)
    if form == "counts" and sys.stdout.isatty() and not args.json and not args.out:
        terminal.say(f"{program.report.source}: {headline(program.report)}")
        _show(batches, rename)
        return 0
    with write_whole(args.out) if args.out else nullcontext(sys.stdout.buffer) as stream:
        if form != "counts":
            stream.writelines(encoded(batches, form, program.names, args.bit_order == "qiskit"))
        else:
            with config.active():
                packed = executor.count(job, args.shots) if executor else _tallied(batches)
            result["counts"] = dict(sorted((rename(o), n) for o, n in named_counts(packed, program.dims).items()))
            if args.out or not args.json:
                stream.writelines(f"{outcome} {count}\n".encode() for outcome, count in result["counts"].items())
    if args.json:
        terminal.say_json(result)
    elif args.out:
        terminal.warn(f"{program.report.source}: {headline(program.report)}")
        terminal.warn(
            f"wrote {counted(args.shots, 'shot')} to {args.out} (seed {job.seed}, sampler {job.sampler_name})"
        )
    elif args.seed is None:
        terminal.warn(f"seed {job.seed}")
    return 0


def _tallied(batches: Iterable[Samples]) -> Counter[bytes]:
    counts: Counter[bytes] = Counter()
    for batch in batches:
        counts.update(tally(batch.packed()))
    return counts


def _show(batches: Iterable[Samples], rename: Callable[[str], str]) -> None:
    summary = summarise(batches)
    if not summary.shots:
        return
    shots, digits, counts = summary.shots, len(summary.names), summary.counts
    kinds = f"more than {MOST_OUTCOMES} outcomes" if counts is None else counted(len(counts), "outcome")
    terminal.say(f"{counted(shots, 'shot')} of {counted(digits, 'digit')}, {kinds}, seed {summary.seed}\n")
    if counts is not None and digits <= terminal.columns() - 36:
        terminal.say(terminal.bar_chart(sorted((rename(o), f"{n:,}", n / shots) for o, n in counts.most_common(_BARS))))
        if len(counts) > _BARS:
            terminal.say(f"\nThese are the {_BARS} most frequent. Use --json or a pipe for all.")
        return
    terminal.say("How often each digit is not 0:")
    pairs = [(name, count / shots) for name, count in zip(summary.names, summary.nonzero, strict=True)]
    if digits <= _BARS:
        terminal.say(terminal.bar_chart((name, "", share) for name, share in pairs))
    else:
        size = min(terminal.columns() - 26, 64)
        group, scale = -(-digits // (size * _BARS)), terminal.glyphs("·▁▂▃▄▅▆▇█", ".12345678")
        shares = [
            sum(summary.nonzero[k : k + group]) / len(summary.nonzero[k : k + group]) / shots
            for k in range(0, digits, group)
        ]
        marks = "".join(scale[max(round(8 * share), 1) if share else 0] for share in shares)
        terminal.say(
            terminal.aligned([(summary.names[k * group][:20], marks[k : k + size]) for k in range(0, len(marks), size)])
        )
        terminal.say(
            f"{scale[0]} never, {scale[4]} half the time, {scale[8]} always"
            + f"; each mark is {group} digits" * (group > 1)
        )
    terminal.say("\nUse --out with --format 01, b8 or csv to keep the shots.")
