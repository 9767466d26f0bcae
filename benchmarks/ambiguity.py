"""The numerical study of section V of arXiv:1507.07196: how often is the state-blind LBF ambiguous?"""

import argparse
import csv
import json
from collections.abc import Iterator
from math import prod
from pathlib import Path
from typing import NamedTuple

import concordant_core as cc

DIMENSIONS = ((2, 2), (2, 3), (2, 2, 2))


class Count(NamedTuple):
    dims: str
    blocks: str
    gates: int
    ambiguous: int


def partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if not total:
        yield ()
    for first in range(1, min(total, largest) + 1):
        yield from ((first, *rest) for rest in partitions(total - first, first))


def is_ambiguous(dims: tuple[int, ...], blocks: tuple[int, ...], seed: int, config: cc.Config) -> bool:
    circuit = json.loads(cc.generate(dims, depth=1, gate_size=len(dims), blocks=blocks, seed=seed))
    matrix, targets = circuit["gates"][0]["matrix"], circuit["gates"][0]["targets"]
    bases = [circuit["initial"][qudit]["basis"] for qudit in targets]
    return cc.analyse_gate(matrix, [dims[qudit] for qudit in targets], bases, config).ambiguous


def study(gates: int) -> Iterator[Count]:
    """Each structure has seeds of its own, so the counts are independent."""
    config = cc.Config(finder="lbf")
    structures = [(dims, blocks) for dims in DIMENSIONS for blocks in partitions(prod(dims), prod(dims))]
    for k, (dims, blocks) in enumerate(structures):
        found = sum(is_ambiguous(dims, blocks, seed, config) for seed in range(k * gates, (k + 1) * gates))
        yield Count(" × ".join(map(str, dims)), "+".join(map(str, blocks)), gates, found)


def draw(counts: list[Count], out: Path) -> None:
    import matplotlib.pyplot as plt
    from scipy.stats import binomtest

    groups = {dims: [count for count in counts if count.dims == dims] for dims, *_ in counts}
    heights = [len(group) + 1 for group in groups.values()]
    figure, panels = plt.subplots(len(groups), figsize=(7, 9), sharex=True, height_ratios=heights, layout="constrained")
    for axes, (dims, group) in zip(panels, groups.items(), strict=True):
        for row, (_, _, gates, ambiguous) in enumerate(group):
            low, high = binomtest(ambiguous, gates).proportion_ci(0.95)
            axes.plot([low, high], [row, row], color="#0072b2", linewidth=2)
            axes.plot(ambiguous / gates, row, "o", color="#0072b2", markersize=4)
            axes.annotate(f"{ambiguous:,}", (high, row), (6, 0), textcoords="offset points", va="center", size=8)
        axes.set_yticks(range(len(group)), [count.blocks for count in group], size=8)
        axes.set(title=f"Dimensions {dims}", xlim=(-0.02, 1), ylim=(len(group) - 0.3, -0.7), ylabel="blocks of B")
        axes.grid(alpha=0.3)
    panels[-1].set_xlabel(f"share of {counts[0].gates:,} gates that are ambiguous, with its 95% interval and the count")
    figure.savefig(out, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gates", type=int, default=1000, help="gates for each block structure")
    parser.add_argument("--out", type=Path, required=True, help="the CSV file for the counts")
    parser.add_argument("--plot", type=Path, help="also draw them to this image")
    args = parser.parse_args()
    counts = []
    with args.out.open("w", encoding="utf-8", newline="", buffering=1) as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(Count._fields)
        for count in study(args.gates):
            writer.writerow(count)
            counts.append(count)
    if args.plot:
        draw(counts, args.plot)


if __name__ == "__main__":
    main()
