"""`concordant generate`."""

from __future__ import annotations

import sys
from argparse import Namespace

from concordant_core._api.generating import generate
from concordant_core._base.files import write_whole
from concordant_core._cli.terminal import say_json


def run(args: Namespace) -> int:
    text = generate(
        args.dims,
        depth=args.depth,
        gate_size=args.gate_size,
        degeneracy=args.degeneracy,
        blocks=args.blocks,
        seed=args.seed,
    )
    if not args.out:
        sys.stdout.write(text)
        return 0
    with write_whole(args.out) as stream:
        stream.write(text.encode())
    if args.json:
        say_json({"out": args.out, "seed": args.seed})
    return 0
