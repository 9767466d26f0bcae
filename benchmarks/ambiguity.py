"""The numerical study of section V of arXiv:1507.07196: how often is the state-blind LBF ambiguous?"""

import argparse
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from math import prod

import concordant_core as cc


def partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if not total:
        yield ()
    for first in range(1, min(total, largest) + 1):
        yield from ((first, *rest) for rest in partitions(total - first, first))


def is_ambiguous(dims: tuple[int, ...], blocks: tuple[int, ...], seed: int) -> bool:
    circuit = cc.loads(cc.generate(dims, depth=1, gate_size=len(dims), blocks=blocks, seed=seed))
    report = cc.check(circuit, cc.Config(finder="lbf", trust_promise=True))
    assert report.verdict == "assumed" or report.competing_bases, str(report)
    return bool(report.competing_bases)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gates", type=int, default=10, help="gates for each block structure")
    gates = parser.parse_args().gates
    print("| Dimensions | Blocks of B: gates that are ambiguous |\n| --- | --- |")
    with ProcessPoolExecutor() as pool:
        for dims in ((2, 2), (2, 3), (2, 2, 2)):
            cells = []
            for blocks in partitions(prod(dims), prod(dims)):
                count = sum(pool.map(is_ambiguous, [dims] * gates, [blocks] * gates, range(gates)))
                cells.append(f"{'+'.join(map(str, blocks))}: **{count}**")
            print(f"| {' × '.join(map(str, dims))} | {', '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
