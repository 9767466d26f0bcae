"""`concordant compare`."""

from __future__ import annotations

from argparse import Namespace

from concordant_core._api.comparing import combinations, compare
from concordant_core._cli.inputs import get_circuit, make_config
from concordant_core._cli.terminal import aligned, say, say_json, warn

_KINDS = ("field", "algebraic", "finder")


def run(args: Namespace) -> int:
    chosen = {key: value.split(",") for key in (*_KINDS, "diagnosers") if (value := getattr(args, key)) is not None}
    for kind in _KINDS:
        setattr(args, kind, None)
    base = make_config(args)
    configs = list(combinations(base, chosen))
    circuits = [get_circuit(path, args, base) for path in args.files]
    rows = [{"file": circuit.source, **row} for circuit in circuits for row in compare(circuit, configs)]
    agree = all(row["agrees"] is not False and row["verdict"] != "error" for row in rows)
    for reason in dict.fromkeys(row["reason"] for row in rows if row["verdict"] == "error"):
        warn(reason)
    if args.json:
        say_json({"agree": agree, "runs": rows})
    else:
        table = [
            (
                row["file"],
                *(row["backends"][kind] for kind in _KINDS),
                ",".join(row["backends"]["diagnosers"]),
                row["verdict"] + (f" at {row['gate']}" if row["gate"] is not None else ""),
                {True: "yes", False: "NO", None: "-"}[row["agrees"]],
                f"{row['seconds']:.3f}",
            )
            for row in rows
        ]
        say(aligned([("file", *_KINDS, "diagnosers", "verdict", "agrees", "seconds"), *table]))
    return 0 if agree else 1
