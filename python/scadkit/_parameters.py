"""What a model lets its users change."""

import json
from dataclasses import dataclass, fields
from typing import Any, Literal

from ._values import Value


@dataclass(frozen=True, kw_only=True)
class Choice:
    """An entry of a menu."""

    value: Value
    label: str


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """A variable that OpenSCAD's Customizer would show."""

    name: str
    type: Literal["boolean", "number", "string", "vector", "list"]
    default: Value
    group: str
    description: str
    widget: str
    """The control that edits it, such as `slider` or `checkbox`."""
    min: float | None = None
    max: float | None = None
    step: float | None = None
    max_length: int | None = None
    choices: tuple[Choice, ...] = ()
    file_types: tuple[str, ...] = ()
    """If it names a file that the model imports, the extensions that `Model.set_file` accepts."""


def parse(text: str) -> dict[str, Parameter]:
    """Reads the output of `scadkit params --json`."""
    return {entry["name"]: _parameter(entry) for entry in json.loads(text)["parameters"]}


def _parameter(entry: dict[str, Any]) -> Parameter:
    entry["choices"] = tuple(Choice(value=it["value"], label=it["label"]) for it in entry.get("choices", ()))
    entry["file_types"] = tuple(entry.get("file_types", ()))
    return Parameter(**{field.name: entry[field.name] for field in fields(Parameter) if field.name in entry})
