"""Errors and warnings."""

import inspect
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

_MAX_CALLS_SHOWN = 8


@dataclass(frozen=True, kw_only=True)
class Location:
    """A place in a file. Lines and columns count from 1."""

    file: Path
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


@dataclass(frozen=True, kw_only=True)
class Call:
    """A call of a module or function."""

    name: str
    location: Location


@dataclass(frozen=True, kw_only=True)
class Diagnostic:
    """One error or warning."""

    severity: Literal["deprecation", "warning", "omission", "error"]
    """An omission means that something the model asked for is missing from the result."""
    message: str
    location: Location | None
    notes: tuple[str, ...]
    """Facts that explain it."""
    hints: tuple[str, ...]
    """What can be done about it."""
    calls: tuple[Call, ...]
    """The calls that led to it, innermost first."""

    def __str__(self) -> str:
        calls = [f"in `{call.name}`, called at {call.location}" for call in self.calls[:_MAX_CALLS_SHOWN]]
        if len(self.calls) > _MAX_CALLS_SHOWN:
            calls.append(f"and {len(self.calls) - _MAX_CALLS_SHOWN} more")
        heading = f"{self.location}: {self.message}" if self.location else self.message
        return "\n  ".join([heading, *self.notes, *calls, *(f"help: {hint}" for hint in self.hints)])


class Error(Exception):
    """A model or file could not be read, built or written."""

    def __init__(
        self, diagnostics: Iterable[Diagnostic] = (), warnings: Iterable[Diagnostic] = (), echo: Iterable[str] = ()
    ) -> None:
        super().__init__()
        self.diagnostics = tuple(diagnostics)
        """The errors: several for bad syntax, and usually one."""
        self.warnings = tuple(warnings)
        """The warnings that came before them."""
        self.echo = tuple(echo)
        """The `echo` output that came before them."""
        self.args = ("\n".join(map(str, self.diagnostics)),)

    def __reduce__(self) -> tuple[object, ...]:
        # `args` holds the text, so it cannot be passed to the constructor as it usually is.
        return type(self), (), {**vars(self), "args": self.args}


class ModelWarning(UserWarning):
    """A warning about a model, or about what a format could not hold."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


def warn(diagnostics: Iterable[Diagnostic]) -> None:
    """Issues warnings at the line that called this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("scadkit."):
        level, frame = level + 1, frame.f_back
    for diagnostic in diagnostics:
        warnings.warn(ModelWarning(diagnostic), stacklevel=level)
