"""`concordant backends`."""

from __future__ import annotations

from argparse import Namespace

from concordant_core._cli.inputs import make_config
from concordant_core._cli.terminal import aligned, say, say_json
from concordant_core._config.config import registry_of
from concordant_core._config.hooks import API_VERSION, KINDS


def run(args: Namespace) -> int:
    config = make_config(args)
    rows = sorted(config.backends(), key=lambda row: KINDS.index(row["kind"]))
    if args.json:
        say_json({"api_version": API_VERSION, "backends": rows, "failed_plugins": registry_of(config).failures})
        return 0
    keys = ("kind", "name", "package", "version")
    table = [
        (*(row[key] for key in keys), f"unavailable: {row['problem']}" if row["problem"] else row["summary"])
        for row in rows
    ]
    say(aligned([(*keys, ""), *table]))
    return 0
