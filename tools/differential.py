"""Random small circuits under random backends, against a dense density matrix."""

import argparse
import re
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import concordant_core as cc
from tests.support.differential import FAMILIES, trial


def attempt(case: tuple[str, int], defaults: bool) -> tuple[str, str, str]:
    """The verdict, how the outcomes went, and anything to say about this one circuit."""
    start = time.process_time()
    try:
        verdict, decline = trial(*case, cc.Config(), forcing=False) if defaults else trial(*case)
    except Exception:
        return "WRONG", "", traceback.format_exc(limit=-3)
    slow = f"took {time.process_time() - start:.0f} s" if time.process_time() - start > 10 else ""
    if verdict == "undecided" and defaults:
        slow = f"undecided {slow}"
    if decline is None:
        return verdict, "outcomes given", slow
    if decline.forced:
        return (
            verdict,
            "outcomes declined under the random config's window or limits, and given with the defaults",
            slow,
        )
    return (
        verdict,
        f"outcomes declined with the defaults too: {re.sub('[0-9][0-9,]*', 'N', decline.cause)}",
        decline.cause,
    )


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
            if result == "WRONG" and args.stop:
                pool.shutdown(cancel_futures=True)
                break
    for result, count in [*sorted(tally.items()), *sorted(answers.items())]:
        print(f"{count:7} {result}")
    print(f"{tally.total()} circuits, {tally['WRONG']} wrong")
    return int(tally["WRONG"] > 0)


if __name__ == "__main__":
    sys.exit(main())
