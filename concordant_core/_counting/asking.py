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
        "the exact value is out of reach. Try --estimate SHOTS for a sampled one, or raise the budget of a counting "
        f"method ({', '.join(config.counters) or 'none'}), as in --option counter.bdd.nodes=N"
    )
