"""Random questions for `verify`, against brute force and against dense operators."""

import argparse
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.support.verifying import FAMILIES, FalseProof, StoppedFalseProof, trial

_KINDS = {FalseProof: "FALSE PROOF", StoppedFalseProof: "STOPPED BY THE SELF-CHECK"}


def attempt(case: tuple[str, int]) -> tuple[str, str]:
    try:
        return trial(*case), ""
    except Exception as error:
        return _KINDS.get(type(error), "WRONG"), traceback.format_exc(limit=-3)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--questions", type=int, default=20_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--families", default=",".join(FAMILIES))
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--stop", action="store_true", help="at the first wrong answer")
    args = parser.parse_args()
    families, tally, wrong = args.families.split(","), Counter[str](), 0
    cases = [(families[k % len(families)], args.first_seed + k // len(families)) for k in range(args.questions)]
    with ProcessPoolExecutor(args.jobs) as pool:
        results = pool.map(attempt, cases, chunksize=8)
        for case, (result, failure) in zip(cases, results, strict=True):
            tally[result] += 1
            if failure:
                wrong += 1
                print(f"trial{case}: {result}\n{failure}", flush=True)
                if args.stop:
                    pool.shutdown(cancel_futures=True)
                    break
            if tally.total() % 1000 == 0:
                print(f"after {tally.total()}: {dict(tally)}", file=sys.stderr, flush=True)
    for result, count in sorted(tally.items()):
        print(f"{count:7} {result}")
    print(f"{tally.total()} questions, {wrong} wrong")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
