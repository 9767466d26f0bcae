"""Prove that a mixed-state quantum circuit is concordant, then sample it and count exactly.

This module, `concordant_core.interfaces` and `concordant_core.testing` are public. The rest is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from concordant_core._api.functions import analyse_gate, check, compile, load, load_program, loads
from concordant_core._api.report import Report
from concordant_core._base.errors import (
    ConcordantError,
    DiscordError,
    InputError,
    LimitError,
    PluginError,
    UndecidedError,
)
from concordant_core._base.limits import Limits
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.classical.expressions import Expression
from concordant_core._config.config import Config
from concordant_core._numbers.bounds import Bounds
from concordant_core._numbers.exact import Exact
from concordant_core._numbers.reading.parsing import exact

__version__ = "0.2.0"

__all__ = [
    "Bounds",
    "Circuit",
    "ConcordantError",
    "Config",
    "DiscordError",
    "Estimate",
    "EventEstimate",
    "Exact",
    "Expression",
    "GateAnalysis",
    "InputError",
    "LimitError",
    "Limits",
    "PluginError",
    "Program",
    "Report",
    "Samples",
    "UndecidedError",
    "Verification",
    "analyse_gate",
    "check",
    "compare",
    "compile",
    "exact",
    "generate",
    "load",
    "load_program",
    "loads",
    "recognise",
    "verify",
]

if TYPE_CHECKING:
    from concordant_core._api.comparing import compare
    from concordant_core._api.generating import generate
    from concordant_core._api.program import Program
    from concordant_core._api.samples import Samples
    from concordant_core._api.verifying import verify
    from concordant_core._counting.estimates import Estimate, EventEstimate
    from concordant_core._numbers.reading.recognition import recognise
    from concordant_core._proof.promise.procedure import GateAnalysis
    from concordant_core._verifying.results import Verification
else:
    # `check` needs none of these, and importing NumPy would double its time on a small file.
    _LATER = {
        "Estimate": "_counting.estimates",
        "EventEstimate": "_counting.estimates",
        "GateAnalysis": "_proof.promise.procedure",
        "Program": "_api.program",
        "Samples": "_api.samples",
        "Verification": "_verifying.results",
        "compare": "_api.comparing",
        "generate": "_api.generating",
        "recognise": "_numbers.reading.recognition",
        "verify": "_api.verifying",
    }

    def __getattr__(name: str) -> object:
        if name not in _LATER:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_LATER[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
