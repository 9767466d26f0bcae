"""Random small circuits under random backends, against a dense density matrix."""

import argparse
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.support.circuits import FAMILIES
from tests.support.differential import trial


def attempt(case: tuple[str, int]) -> tuple[str, str]:
    start = time.monotonic()
    try:
        verdict, answered = trial(*case)
    except Exception:
        return "WRONG", traceback.format_exc(limit=-3)
    slow = f"took {time.monotonic() - start:.0f} s" if time.monotonic() - start > 20 else ""
    return verdict + ("" if answered else ", outcomes declined"), slow


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--circuits", type=int, default=20_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--families", default=",".join(FAMILIES))
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--stop", action="store_true", help="stop at the first wrong answer")
    args = parser.parse_args()
    families = args.families.split(",")
    cases = [(families[k % len(families)], args.first_seed + k // len(families)) for k in range(args.circuits)]
    tally: Counter[str] = Counter()
    with ProcessPoolExecutor(args.jobs) as pool:
        for case, (result, remark) in zip(cases, pool.map(attempt, cases, chunksize=4), strict=True):
            tally[result] += 1
            if remark:
                print(f"trial{case}: {remark}", flush=True)
            if result == "WRONG" and args.stop:
                pool.shutdown(cancel_futures=True)
                break
    for result, count in sorted(tally.items()):
        print(f"{count:7} {result}")
    print(f"{tally.total()} circuits, {tally['WRONG']} wrong")
    return int(tally["WRONG"] > 0)


if __name__ == "__main__":
    sys.exit(main())
