"""Asking the counters in turn."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from concordant_core._base.errors import UndecidedError
from concordant_core._config.config import Config
from concordant_core.interfaces.counters import Counter

Answer = TypeVar("Answer")


def first_answer(config: Config, ask: Callable[[Counter], Answer | None]) -> Answer:
    for name in config.counters:
        answer = ask(config.create("counter", name))
        if answer is not None:
            return answer
    raise UndecidedError(
        f"the exact value is past the budget of every counter ({', '.join(config.counters) or 'none'}). "
        "Raise one, as in --option counter.bdd.nodes=N, or get a sampled estimate with --estimate SHOTS"
    )
