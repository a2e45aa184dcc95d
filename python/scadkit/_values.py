"""Python's values as the plain data that a model or a format takes."""

import numbers
import os
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TypeAlias

Value: TypeAlias = "bool | int | float | str | list[Value] | None"
"""A value of OpenSCAD. `None` is `undef`."""

StrPath: TypeAlias = str | os.PathLike[str]
Options: TypeAlias = list[tuple[str, Value]]


def plain(value: object) -> Value:
    """Converts numbers, paths, sequences and numpy's arrays and scalars. Nothing else is guessed at."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, numbers.Real | Decimal):
        return float(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if hasattr(value, "__array__") and hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, Sequence) and not isinstance(value, bytes | bytearray | memoryview):
        return [plain(item) for item in value]
    raise TypeError(f"expected a number, string, boolean, None or a sequence of these, not {type(value).__name__}")


def format_options(keywords: Mapping[str, object]) -> Options:
    """Options have hyphens in their names, which keyword arguments cannot."""
    return [(name.replace("_", "-"), plain(value)) for name, value in keywords.items()]
