"""`concordant sample`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from concordant_core._api.questions import Question
from concordant_core._api.samples import Samples, summarise
from concordant_core._base.errors import InputError
from concordant_core._base.files import write_whole
from concordant_core._base.wording import counted
from concordant_core._cli import terminal
from concordant_core._cli.asking import CONFIDENCE, Labelling, about, asked, event_json, event_line, refuse_with
from concordant_core._cli.inputs import get_program, make_config
from concordant_core._cli.shot_formats import encoded
from concordant_core._cli.telling import remark
from concordant_core._display.words import answered
from concordant_core._findings.summaries import MOST_OUTCOMES
from concordant_core._program.jobs import spread_over_cores
from concordant_core.interfaces.executors import Executor, Job

_BARS = 32
_PARTS, _LEAST_PART = 64, 2**18


def _format(args: Namespace) -> str:
    ending = Path(args.out or "").suffix[1:].lower()
    form: str = args.format or (ending if ending in ("01", "b8", "csv") else "counts")
    if form != "counts" and (args.values or args.event is not None):
        raise InputError(f"--{'values' if args.values else 'event'} gives counts, and cannot be written as {form}")
    if form != "counts" and not args.out and (args.json or (form == "b8" and sys.stdout.isatty())):
        raise InputError(f"--format {form} needs --out {'with --json' if args.json else 'at a terminal'}")
    return form


def _watched_counts(job: Job, shots: int) -> Counter[bytes]:
    """The job's counts, in parts that are large enough to keep its threads busy."""
    counts: Counter[bytes] = Counter()
    size = max(shots // _PARTS, _LEAST_PART * job.threads) if sys.stderr.isatty() else shots + 1
    with terminal.ProgressBar("sampling") as progress:
        for start in range(0, shots, size):
            progress(start, shots)
            counts.update(job.count(start, min(start + size, shots)))
    return counts


class _Drawing:
    """The shots of one run, with a progress bar. `kept` counts those so far in which the condition held."""

    def __init__(self, question: Question, args: Namespace, executor: Executor | None) -> None:
        self.question, self.shots, self.executor = question, args.shots, executor
        self.job = question.job(args.shots, args.seed, 1 if args.threads is None else args.threads)
        if args.threads is None and executor is None:
            self.job = spread_over_cores(self.job, args.shots)
        self.kept = 0

    def batches(self, shown: bool = True) -> Iterator[Samples]:
        done = 0
        with terminal.ProgressBar("sampling") as progress:
            for batch, drawn in self.question.stream(self.job, self.shots, self.executor):
                yield batch
                done, self.kept = done + drawn, self.kept + len(batch)
                if shown:
                    progress(done, self.shots)

    def counts(self) -> dict[str, int]:
        with self.question.config.active():
            packed = (self.executor.count if self.executor else _watched_counts)(self.job, self.shots)
        counts = self.question.named(packed)
        self.kept = sum(counts.values())
        return counts


def run(args: Namespace) -> int:
    refuse_with(args, "event", "names its own digits", "bits", "values")
    form, config = _format(args), make_config(args)
    name = "dask" if args.scheduler else args.executor
    executor = config.create("executor", name) if name else None
    program = get_program(args, config)
    with about(program):
        question = asked(program, args)
    if form == "b8" and max(question.dims, default=2) > 2:
        raise InputError("b8 holds bits only, and this outcome has larger digits; use --format 01 or csv")
    drawing, labelling = _Drawing(question, args, executor), Labelling(program, question, args)
    job, report = drawing.job, program.report
    result: dict[str, Any] = {**report.to_json(), "shots": args.shots, "seed": job.seed}
    result["backends"] = {**result["backends"], "sampler": job.sampler_name}
    line = answered(report, "the shots are", config.trust_promise)
    # A chart and a file get the verdict as their heading, unless it has been said.
    heading = "" if remark(report, line, args.verbose) else f"{report.source}: {line}\n"
    if form == "counts" and args.event is None and sys.stdout.isatty() and not args.json and not args.out:
        _show(drawing.batches(), labelling, heading)
        _say_kept(drawing)
        return 0
    with write_whole(args.out) if args.out else nullcontext(sys.stdout.buffer) as stream:
        if form != "counts":
            batches = drawing.batches(bool(args.out) or not sys.stdout.isatty())
            stream.writelines(encoded(batches, form, question.names, args.bit_order == "qiskit"))
        else:
            lines = _counted(drawing, labelling, result)
            if args.out or not args.json:
                stream.writelines(f"{line}\n".encode() for line in lines)
    if args.json:
        terminal.say_json(result | ({"kept": drawing.kept} if question.given else {}))
        return 0
    _say_kept(drawing)
    if args.out:
        shots = counted(drawing.kept, "shot")
        terminal.warn(f"{heading}wrote {shots} to {args.out} (seed {job.seed}, sampler {job.sampler_name})")
    elif args.seed is None:
        terminal.warn(f"seed {job.seed}")
    return 0


def _counted(drawing: _Drawing, labelling: Labelling, result: dict[str, Any]) -> Iterable[str]:
    """Put the counts in the result, and give them as lines of text."""
    if drawing.question.event:
        result |= event_json(drawing.question.event_estimate(drawing.counts(), drawing.job, drawing.shots, CONFIDENCE))
        return [event_line(result["event"])]
    result["counts"] = labelling.table(drawing.counts())
    return (f"{outcome} {count}" for outcome, count in result["counts"].items())


def _say_kept(drawing: _Drawing) -> None:
    if drawing.question.given:
        terminal.warn(f"the condition held in {drawing.kept:,} of {counted(drawing.shots, 'shot')}")


def _show(batches: Iterable[Samples], labelling: Labelling, heading: str) -> None:
    summary = summarise(batches)
    if not summary.shots:
        return
    shots, digits, counts = summary.shots, len(summary.names), summary.counts
    kinds = f"more than {MOST_OUTCOMES} outcomes" if counts is None else counted(len(counts), "outcome")
    terminal.say(f"{heading}{counted(shots, 'shot')} of {counted(digits, 'digit')}, {kinds}, seed {summary.seed}\n")
    rows = {} if counts is None else labelling.table(dict(counts.most_common(_BARS)))
    if counts is not None and max(map(len, rows)) <= terminal.columns() - 36:
        terminal.say(terminal.bar_chart((label, f"{n:,}", n / shots) for label, n in rows.items()))
        if len(counts) > _BARS:
            terminal.say(f"\nThese are the {_BARS} most frequent. Use --json or a pipe for all.")
        return
    terminal.say("How often each digit is not 0:")
    if digits <= _BARS:
        pairs = zip(summary.names, summary.shares(1), strict=True)
        terminal.say(terminal.bar_chart((name, "", share) for name, share in pairs))
    else:
        size = min(terminal.columns() - 26, 64)
        group, scale = -(-digits // (size * _BARS)), terminal.glyphs("·▁▂▃▄▅▆▇█", ".12345678")
        marks = "".join(scale[max(round(8 * share), 1) if share else 0] for share in summary.shares(group))
        terminal.say(
            terminal.aligned([(summary.names[k * group][:20], marks[k : k + size]) for k in range(0, len(marks), size)])
        )
        terminal.say(
            f"{scale[0]} never, {scale[4]} half the time, {scale[8]} always"
            + f"; each mark is {group} digits" * (group > 1)
        )
    terminal.say("\nUse --out with --format 01, b8 or csv to keep the shots.")
