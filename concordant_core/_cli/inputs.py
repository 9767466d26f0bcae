"""From flags to a config, a circuit and a program."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from typing import TYPE_CHECKING, Any

from concordant_core._api.functions import compile, read_program
from concordant_core._api.reading import is_program, open_source, read_circuit
from concordant_core._base.errors import InputError, quoted
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.source import Source
from concordant_core._cli.terminal import ProgressBar, warn
from concordant_core._config.config import Config, registry_of
from concordant_core._config.discovery import from_text
from concordant_core._config.settings import SETTINGS

if TYPE_CHECKING:
    from concordant_core._api.program import Program

# Python frames that one level of nesting can take in the deepest parser.
_FRAMES = 20


def _pair(text: str, flag: str, form: str) -> tuple[str, str]:
    key, equals, value = text.rpartition("=") if flag == "--initial" else text.partition("=")
    if not equals or not key.strip():
        raise InputError(f"{flag} takes {form}, not {quoted(text)}")
    return key.strip(), value.strip()


def make_config(args: Namespace) -> Config:
    settings: dict[str, Any] = {name: value for name in SETTINGS if (value := getattr(args, name)) is not None}
    limits = {key: from_text(value, 0) for key, value in (_pair(text, "--limit", "NAME=N") for text in args.limit)}
    config = Config.discover(args.config, **settings, limits=limits)
    pairs = [_pair(text, "--option", "KIND.NAME.KEY=VALUE") for text in args.option]
    if getattr(args, "scheduler", None):
        if ("executor", "dask") not in registry_of(config).entries:
            raise InputError("--scheduler needs the plugin concordant-dask, which is not installed")
        pairs.append(("executor.dask.address", args.scheduler))
    if getattr(args, "detectors", False):
        pairs.append(("reader.stim.outputs", "detectors"))
    for path, value in pairs:
        if path.count(".") != 2:
            raise InputError(f"--option takes KIND.NAME.KEY=VALUE, not {quoted(path)}")
        kind, name, key = path.split(".")
        like = registry_of(config).find(kind, name).backend.options.get(key := key.replace("-", "_"))
        table = {**config.options.get(f"{kind}.{name}", {}), key: from_text(value, like)}
        config = config.replace(options={**config.options, f"{kind}.{name}": table})
    for plugin, why in registry_of(config).failures.items():
        warn(f"warning: the plugin {plugin!r} failed to load: {why}")
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + _FRAMES * config.limits.nesting))
    return config


def _read(source: Source, reader: str | None, config: Config) -> Circuit:
    with ProgressBar("reading") as source.progress:
        return read_circuit(source, reader, config)


def _circuit(source: Source, args: Namespace, config: Config) -> Circuit:
    circuit = _read(source, args.reader, config)
    if args.detectors and not {"det", "obs"} & circuit.bit_registers.keys():
        raise InputError("--detectors is for Stim files", source.name)
    for text in args.initial:
        qudits, state = _pair(text, "--initial", "QUDITS=STATE")
        try:
            circuit.set_initial({qudits: state})
        except InputError as error:
            raise type(error)(f"--initial {quoted(text)}: {error.message}", source.name) from None
    for text in args.noise:
        where, noise = _pair(text, "--noise", "WHERE=CHANNEL:P[,P...]")
        channel, _, params = noise.partition(":")
        try:
            circuit.add_noise(where, channel.strip(), params.split(",") if params else [])
        except InputError as error:
            raise type(error)(f"--noise {quoted(text)}: {error.message}", source.name, error.line) from None
    return circuit


def _source(path: str, args: Namespace) -> Source:
    out = getattr(args, "out", None)
    if out and os.path.isfile(out) and os.path.isfile(path) and os.path.samefile(out, path):
        raise InputError("--out names this same file, which would be lost", path)
    return open_source(path)


def get_circuit(path: str, args: Namespace, config: Config) -> Circuit:
    with config.active():
        return _circuit(_source(path, args), args, config)


def get_other(path: str, args: Namespace, config: Config) -> Circuit:
    """A circuit to compare with, as its file has it. The flags that change a circuit are about the first."""
    with config.active():
        return _read(_source(path, args), None, config)


def get_program(args: Namespace, config: Config) -> Program:
    with config.active():
        source = _source(args.files[0], args)
        if is_program(source):
            if args.detectors:
                raise InputError("a saved program has its outputs built in, so --detectors does not apply", source.name)
            if args.initial or args.noise:
                flag, what = ("--initial", "initial state") if args.initial else ("--noise", "noise")
                raise InputError(f"a saved program has its {what} built in, so {flag} does not apply", source.name)
            return read_program(source, config)
        circuit = _circuit(source, args, config)
    with ProgressBar("compiling") as progress:
        return compile(circuit, config, progress=progress)
