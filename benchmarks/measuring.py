"""Timing, memory and the rows of the table."""

import io
import os
import statistics
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

CONCORDANT = [sys.executable, "-m", "concordant_core"]
SAMPLE = [*CONCORDANT, "sample", "--threads", 1]
RELEASE = "a6115b9"


@dataclass(frozen=True)
class Setting:
    """`folder` is scratch space, `corpus` any folder of public circuits, and `clifft` a Python that has Clifft."""

    folder: Path
    corpus: Path | None
    repeats: int
    patience: float = 4.0
    clifft: Path | None = None

    def write(self, name: str, text: str) -> Path:
        (self.folder / name).write_text(text)
        return self.folder / name

    def public(self, name: str, stand_in: Callable[[], str]) -> Path:
        """A public circuit, or else a generated one of the same kind and size."""
        found = next(self.corpus.rglob(name), None) if self.corpus else None
        return found or self.write(f"generated_{name}", stand_in())

    def released_python(self) -> list[object]:
        """The words that start a Python in which `concordant_core` and the backends are those of the last release."""
        home = self.folder / RELEASE
        if not home.exists():
            words = ["git", "archive", RELEASE, "concordant_core", "backends"]
            with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(words, cwd=Path(__file__).parents[1]))) as tar:
                tar.extractall(home, filter="data")
            subprocess.run([sys.executable, "-m", "compileall", "-q", home], check=True)
        # -P keeps the current folder, which may be this checkout, off the path.
        return ["env", f"PYTHONPATH={home}{os.pathsep}{home / 'backends'}", sys.executable, "-P"]

    def released(self) -> list[object]:
        """Like `CONCORDANT`, for the last release as a peer."""
        return [*self.released_python(), "-m", "concordant_core"]

    def medians(self, *works: Callable[[], object]) -> list[float]:
        """Median seconds. The works take turns, so that a slow spell of the machine falls on all alike.

        A work is not run again once it has taken `patience` seconds in all.
        """
        times: list[list[float]] = [[] for _ in works]
        for _ in range(self.repeats):
            for work, taken in zip(works, times, strict=True):
                if not taken or sum(taken) < self.patience:
                    taken.append(seconds(work))
        return list(map(statistics.median, times))


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def timed(work: Callable[[], object]) -> tuple[Any, float]:
    """The result and the seconds of one run, for work that is too slow to run once more for its result."""
    results = []
    taken = seconds(lambda: results.append(work()))
    return results[0], taken


def process(words: Sequence[object], status: int = 0) -> float:
    """Run a command to its end, and return its peak memory in MB."""
    # A child starts with its parent's peak, so a small go-between keeps the benchmark's own memory out.
    code = (
        "import resource, subprocess as s, sys; status = s.call(sys.argv[1:], stdout=s.DEVNULL, stderr=s.DEVNULL)\n"
        "print(status, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    found, peak = map(int, subprocess.check_output([sys.executable, "-S", "-c", code, *map(str, words)]).split())
    assert found == status, f"{words} ended with status {found}"
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def command(*words: object) -> Callable[[], object]:
    return lambda: subprocess.run(
        list(map(str, words)), check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )


def writing(out: Path, *words: object) -> Callable[[], object]:
    """A command that writes a new file each time. Replacing the last one would time the disk's flush of it."""
    run = command(*words)
    return lambda: (run(), out.unlink())


def write_shots(program, shots: int, threads: int = 1, path: object = os.devnull) -> None:
    with open(path, "wb") as stream:
        for batch in program.stream(shots, 1, threads=threads):
            stream.write(np.ascontiguousarray(batch.packed()))


def assert_same_bits(ours: np.ndarray, theirs: np.ndarray) -> None:
    """Each bit's frequency must agree within six standard deviations."""
    a, b = ours.mean(axis=0), theirs.mean(axis=0)
    pooled = np.concatenate([ours, theirs]).mean(axis=0)
    spread = np.sqrt(pooled * (1 - pooled) * (1 / len(ours) + 1 / len(theirs)))
    assert (np.abs(a - b) <= 6 * spread + 2 / len(theirs)).all(), "the simulators disagree"


def figure(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 100 else f"{value:.3g}"


def row(work: str, ours: str, against: str = "", ratio: str = "") -> None:
    print(f"| {work} | {ours} | {against} | {ratio} |", flush=True)


def rate(work: str, ours: float, peer: str, theirs: float) -> None:
    row(work, f"{figure(ours)} shots/s", f"{peer}, {figure(theirs)} shots/s", f"{figure(ours / theirs)}× faster")


def faster(work: str, ours: float, peer: str, theirs: float) -> None:
    row(work, f"{figure(ours)} s", f"{peer}, {figure(theirs)} s", f"{figure(theirs / ours)}× faster")


def share(work: str, ours: float, peer: str, theirs: float) -> None:
    row(work, f"{figure(ours)} s", f"{peer}, {figure(theirs)} s", f"{figure(ours / theirs)}× its time")
