"""Random small circuits under random backends, against a dense density matrix."""

import argparse
import re
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import concordant_core as cc
from tests.support.differential import FAMILIES, trial

# The seconds of processor time after which a trial is named as slow. It asks many questions, by several routes.
_SLOW = 10


class Result(NamedTuple):
    """What to count this circuit under, and anything to say about it."""

    verdict: str
    outcomes: str = "outcomes given"
    remark: str = ""


def attempt(case: tuple[str, int], defaults: bool) -> Result:
    start = time.process_time()
    try:
        verdict, decline = trial(*case, cc.Config(), forcing=False) if defaults else trial(*case)
        again = trial(*case, cc.Config(), forcing=False)[0] if verdict == "undecided" and not defaults else verdict
    except Exception:
        return Result("WRONG", "outcomes not checked", traceback.format_exc(limit=-3))
    remarks = [f"took {taken:.0f} s"] if (taken := time.process_time() - start) > _SLOW else []
    if again == "undecided":
        verdict = "undecided with the defaults too"
        remarks.append("undecided")
    elif verdict == "undecided":
        verdict = "undecided under the random config's backends or limits, and decided with the defaults"
    if decline is None:
        return Result(verdict, remark=", ".join(remarks))
    if decline.forced:
        outcomes = "outcomes declined under the random config's window or limits, and given with the defaults"
    else:
        outcomes = f"outcomes declined with the defaults too: {re.sub('[0-9][0-9,]*', 'N', decline.cause)}"
        remarks.append(decline.cause)
    return Result(verdict, outcomes, ", ".join(remarks))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--circuits", type=int, default=20_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--families", default=",".join(FAMILIES))
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--stop", action="store_true", help="stop at the first wrong answer")
    parser.add_argument("--defaults", action="store_true", help="use the default config, and force no route")
    args = parser.parse_args()
    families = args.families.split(",")
    cases = [(families[k % len(families)], args.first_seed + k // len(families)) for k in range(args.circuits)]
    tally: Counter[str] = Counter()
    answers: Counter[str] = Counter()
    with ProcessPoolExecutor(args.jobs) as pool:
        for case, (result, outcomes, remark) in zip(
            cases, pool.map(partial(attempt, defaults=args.defaults), cases, chunksize=4), strict=True
        ):
            tally[result] += 1
            answers[outcomes] += 1
            if remark:
                print(f"trial{case}: {remark}", flush=True)
            if tally.total() % 1000 == 0:
                print(f"after {tally.total()}: {dict(tally + answers)}", file=sys.stderr, flush=True)
            if result == "WRONG" and args.stop:
                pool.shutdown(cancel_futures=True)
                break
    for result, count in [*sorted(tally.items()), *sorted(answers.items())]:
        print(f"{count:7} {result}")
    print(f"{tally.total()} circuits, {tally['WRONG']} wrong")
    return int(tally["WRONG"] > 0)


if __name__ == "__main__":
    sys.exit(main())
