"""A model with its values and options."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from . import _native, _parameters
from ._batch import Batch, Progress
from ._built import Built
from ._export import Exportable
from ._parameters import Parameter
from ._reports import Finding, Inspection
from ._values import StrPath, format_options, plain


class Model(Exportable):
    """An OpenSCAD model or an imported file, with the values and options chosen for it.

    A model never changes: each choice returns a new one, so threads can share it. Choices are
    checked when it is run, and `save` and `export` build it first.
    """

    _inner: _native.Model

    def __init__(self, native: _native.Model, name: StrPath) -> None:
        self._inner = native
        self._name = str(name)

    def __repr__(self) -> str:
        return f"<scadkit.Model {self._name!r}>"

    def _with(self, native: _native.Model) -> Model:
        return Model(native, self._name)

    def parameters(self) -> dict[str, Parameter]:
        """The parameters by name, in the model's order. The model is not run."""
        return _parameters.parse(self._inner.parameters_json())

    def schema(self) -> dict[str, Any]:
        """The parameters as a JSON Schema, for web forms and validators."""
        return dict(json.loads(self._inner.schema_json()))

    def preset_names(self) -> list[str]:
        """The names of its presets, in the file's order."""
        return self._inner.preset_names()

    def set(self, values: Mapping[str, object] | None = None, /, **named: object) -> Model:
        """Sets variables, as in `set(width=20)` or `set({"$fn": 64})`. A string is data, never code."""
        native = self._inner
        for name, value in {**(values or {}), **named}.items():
            native = native.set(name, plain(value))
        return self._with(native)

    def set_file(self, parameter: str, file_name: str, contents: bytes) -> Model:
        """Gives a file parameter an upload. `file_name` only tells the format, so it may be untrusted."""
        return self._with(self._inner.set_file(parameter, file_name, contents))

    def preset(self, *names: str) -> Model:
        """Chooses a preset. Of several, each is a variant."""
        return self._with(self._inner.presets(list(names)))

    def presets_from(self, path: StrPath) -> Model:
        """Takes presets from this TOML or JSON file, instead of the one beside the model."""
        return self._with(self._inner.presets_from(Path(path).read_bytes()))

    def sweep(self, values: Mapping[str, Iterable[object]] | None = None, /, **named: Iterable[object]) -> Model:
        """Adds a variant for each combination, as in `sweep(width=range(20, 60, 10), lid=[True, False])`."""
        native = self._inner
        for name, items in {**(values or {}), **named}.items():
            if isinstance(items, str | bytes):
                raise TypeError(f"the sweep over `{name}` takes a list of values, not a string")
            native = native.sweep(name, [plain(item) for item in items])
        return self._with(native)

    def table(self, path: StrPath) -> Model:
        """Adds a variant for each row of a CSV file."""
        return self._with(self._inner.table(Path(path).read_bytes()))

    def extrude(self, height: float) -> Model:
        """Makes a solid of a flat result."""
        return self._with(self._inner.extrude(height))

    def project(self) -> Model:
        """Takes the outline of a solid, seen from above."""
        return self._with(self._inner.project())

    def slice(self, height: float) -> Model:
        """Takes the cross-section of a solid at this height."""
        return self._with(self._inner.slice(height))

    def parts(self, by: Literal["color", "module", "separate", "top-level"]) -> Model:
        """Divides the result into parts, as `--parts` does."""
        return self._with(self._inner.parts(by))

    def arrange(self, width: float, depth: float, height: float | None = None, *, gap: float | None = None) -> Model:
        """Packs the parts of all variants on plates or sheets of this size, as one result."""
        return self._with(self._inner.arrange(width, depth, height, gap))

    def without_plates(self) -> Model:
        """Builds the top level, even if the model has MakerWorld's `mw_plate_1()`."""
        return self._with(self._inner.without_plates())

    def curves(self) -> Model:
        """Gives a flat result true arcs in DXF, SVG and PDF."""
        return self._with(self._inner.curves())

    def kerf(self, width: float) -> Model:
        """Makes up for the width of a laser's cut in a flat result."""
        return self._with(self._inner.kerf(width))

    def strict(self) -> Model:
        """Fails on any warning."""
        return self._with(self._inner.strict())

    def allow_missing(self) -> Model:
        """Only warns of a missing library, file or module, as OpenSCAD does."""
        return self._with(self._inner.allow_missing())

    def build(self) -> Built:
        """Builds the geometry. Raises `Error` if anything is missing from it, or if it is empty."""
        return Built(self._inner.build())

    def build_all(self, *, progress: Callable[[Progress], object] | None = None) -> list[Built]:
        """Builds every variant in parallel. If some fail, raises `BatchError` once the others are done."""
        batch = Batch[_native.Built](progress)
        self._inner.build_all(batch.finished)
        return batch.results(lambda label, built: [Built(built, label)])

    def save_all(
        self,
        folder: StrPath,
        format: str,
        /,
        *formats: str,
        name: str | None = None,
        progress: Callable[[Progress], object] | None = None,
        **options: object,
    ) -> list[Path]:
        """Like `build_all`, but writes each variant to `folder` in each format, and returns the paths.

        `name` is a template such as `{model}-{width}`. Other keyword arguments are the formats' options.
        """
        native = self._inner if name is None else self._inner.name_template(name)
        batch = Batch[list[Path]](progress)
        native.save_all(folder, [format, *formats], format_options(options), batch.finished)
        return batch.results(lambda _, paths: paths)

    def inspect(self) -> Inspection:
        """Measures it and finds its defects. A mesh file is inspected as it is, unrepaired."""
        return self._inner.inspect()

    def check(
        self,
        *,
        nozzle: float | None = None,
        layer_height: float | None = None,
        overhang: float | None = None,
        bridge: float | None = None,
        bed: tuple[float, float, float] | None = None,
    ) -> list[Finding]:
        """Finds where it will not print. The arguments and their defaults are those of `scadkit check`."""
        return self._inner.check(nozzle, layer_height, overhang, bridge, bed)
