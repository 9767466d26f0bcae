"""The errors that Concordant raises on purpose."""

from __future__ import annotations

from typing import Any, Self


class ConcordantError(Exception):
    """The base of every error that Concordant raises on purpose."""


class InputError(ConcordantError, ValueError):
    """Bad input or usage. Prints as `file:line:column: message`, leaving out what is unknown."""

    def __init__(self, message: str, file: str = "", line: int = 0, column: int = 0) -> None:
        super().__init__(message)
        self.message, self.file, self.line, self.column = message, file, line, column

    def at(self, file: str = "", line: int = 0, column: int = 0) -> Self:
        """Fill in the place, unless code nearer to the fault already has."""
        if not self.file:
            self.file = file
            if not self.line:
                self.line, self.column = line, column
        return self

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.line:
            place.append(str(self.line) if self.file else f"line {self.line}")
            if self.column:
                place.append(str(self.column))
        return f"{':'.join(place)}: {self.message}" if place else self.message


class LimitError(InputError):
    """Something is larger than one of the `Limits` allows."""


class LongNumberError(LimitError):
    """An exact number grew too long. Where a computation made it, that is a budget and no fault of the input."""


class UndecidedError(ConcordantError):
    """The question could be neither proved nor refuted. `report` is a `Report` if a compile stopped."""

    def __init__(self, message: str, report: Any = None) -> None:
        super().__init__(message)
        self.report = report


class DiscordError(ConcordantError):
    """The circuit creates discord, and no way of carrying on gets past it. `report`, a `Report`, says where and why."""

    def __init__(self, message: str, report: Any) -> None:
        super().__init__(message)
        self.report = report

    def __reduce__(self) -> tuple[type[DiscordError], tuple[str, Any]]:
        return DiscordError, (str(self), self.report)


class PluginError(ConcordantError):
    """A plugin failed to load, raised an exception or broke its contract."""


def quoted(text: object, most: int = 60) -> str:
    """Users' text as it may stand in a message: short, on one line, with no control characters."""
    text = str(text)
    return repr(text if len(text) <= most else text[:most] + "...")
