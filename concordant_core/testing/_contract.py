"""What the checks share."""

from __future__ import annotations

from typing import Any

from concordant_core._config.config import Config
from concordant_core._config.hooks import Backend


class ContractError(AssertionError):
    """A backend broke its contract. The message has the rule and the input."""


class Subject:
    """The backend under test."""

    def __init__(self, kind: str, backend: str | Backend, config: Config | None) -> None:
        self.kind, self.config = kind, config or Config()
        self.name = backend if isinstance(backend, str) else backend.name
        if isinstance(backend, Backend):
            self.config = self.config.replace(plugins=[*self.config.plugins, backend])

    def create(self) -> Any:
        return self.config.create(self.kind, self.name)

    def require(self, condition: object, rule: str, *context: object) -> None:
        if not condition:
            shown = "".join(f"\n  {str(item)[:500]}" for item in context)
            raise ContractError(f"the {self.kind} {self.name!r} breaks its contract: {rule}{shown}")
