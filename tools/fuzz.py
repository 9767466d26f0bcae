"""Fuzz one parser with atheris. Each kind of fault is printed once, and its input kept in the folder."""

import argparse
import random
import signal
import sys
import traceback
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["concordant_core", "concordant_backends"]):
    import concordant_core as cc
    from tests.support import fuzzing

    for name in fuzzing.TARGETS:
        fuzzing.feed(name, fuzzing.TARGETS[name][1][0])

_SLOW_SECONDS = 10


class TooSlow(BaseException):
    pass


def _too_slow(*_: object) -> None:
    raise TooSlow


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=fuzzing.TARGETS)
    parser.add_argument("folder", type=Path, help="where the corpus and the findings go")
    parser.add_argument("--seconds", type=int, default=600)
    args = parser.parse_args()
    corpus, seen = args.folder / args.target, set()
    corpus.mkdir(parents=True, exist_ok=True)
    for k, sample in enumerate(fuzzing.TARGETS[args.target][1]):
        (corpus / f"sample{k}").write_bytes(sample)
    signal.signal(signal.SIGVTALRM, _too_slow)

    def attempt(data: bytes) -> None:
        signal.setitimer(signal.ITIMER_VIRTUAL, _SLOW_SECONDS)
        try:
            fuzzing.feed(args.target, data)
        except (Exception, TooSlow) as error:
            cause = error.__cause__ if isinstance(error, cc.PluginError) and error.__cause__ else error
            frame = traceback.extract_tb(cause.__traceback__)[-1]
            kind = f"{type(cause).__name__}-{Path(frame.filename).stem}-{frame.lineno}"
            if kind not in seen:
                seen.add(kind)
                (args.folder / f"{args.target}-{kind}").write_bytes(data)
                print(f"fault: {kind}: {str(cause)[:200]}", flush=True)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)

    def mutate(data: bytes, size: int, seed: int) -> bytes:
        rng = random.Random(seed)
        return fuzzing.mutated(rng, data)[:size] if rng.random() < 0.4 else atheris.Mutate(data, size)

    flags = [str(corpus), f"-max_total_time={args.seconds}", "-max_len=8192", "-verbosity=0", "-print_final_stats=1"]
    atheris.Setup([sys.argv[0], *flags], attempt, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
