"""Settings and caches that models share, and opening models."""

import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from pathlib import Path
from typing import Literal, TypeVar

from . import _native
from ._model import Model
from ._values import StrPath, format_options

T = TypeVar("T")


class Toolkit:
    """Files, limits and caches for any number of models, on any number of threads.

    `scadkit.open`, `from_source` and `from_bytes` use one with the default settings.
    """

    def __init__(
        self,
        *,
        library_dirs: Iterable[StrPath] = (),
        files: Mapping[str, str | bytes] | None = None,
        fonts: Iterable[bytes] = (),
        root: StrPath | None = None,
        disk: bool = True,
        timeout: float | None = None,
        limits: Mapping[str, int] | None = None,
        compat: Literal["2021"] | None = None,
        features: Iterable[str] = (),
        plugins: Iterable[StrPath] = (),
    ) -> None:
        """
        Args:
            library_dirs: Folders in which `include` and `use` look before the usual ones.
            files: Files in memory, by path. They hide any others with the same path.
            fonts: The contents of TrueType or OpenType files.
            root: Read the disk only inside this folder and the library folders.
            disk: If false, read only `files` and `fonts`.
            timeout: Fail a build or an export that takes more seconds than this.
            limits: Limits by name, as `--limit` sets them.
            compat: Follow an older release of OpenSCAD.
            features: Experimental features of the language, as `--enable` names them.
            plugins: Plugin libraries to load. They are native code, and run with this process's rights.
        """
        if root is not None and not disk:
            raise ValueError("`root` is a folder on the disk, so it cannot be combined with `disk=False`")
        self._inner = _native.Toolkit(
            disk,
            [(path, it.encode() if isinstance(it, str) else it) for path, it in (files or {}).items()],
            _several("fonts", fonts),
            _several("library_dirs", library_dirs),
            root,
            _several("plugins", plugins),
            [(name, int(limit)) for name, limit in (limits or {}).items()],
            None if timeout is None else timedelta(seconds=timeout),
            compat,
            _several("features", features),
        )

    def open(self, path: StrPath, /, format: str | None = None, **options: object) -> Model:
        """Opens an OpenSCAD model, or a file in any format that can be imported.

        `.scad` and `.csg` files are models, and the format of any other is detected unless `format`
        names it. Other keyword arguments are the format's options, as `-I` sets them.
        """
        if format == "scad":
            return _imported(self._inner.open(path), path, None, options)
        return _imported(self._inner.load(path), path, format, options)

    def from_bytes(self, contents: bytes, name: StrPath, /, format: str | None = None, **options: object) -> Model:
        """Like `open`, for the contents of a file called `name`."""
        if format == "scad":
            name, format = Path(name).with_suffix(".scad"), None
        return _imported(self._inner.load_bytes(name, contents), name, format, options)

    def from_source(self, source: object, name: StrPath = "model.scad") -> Model:
        """A model from OpenSCAD code, or from anything whose `str()` is code, such as a SolidPython object.

        Its includes and imports are relative to `name`, which need not exist.
        """
        if isinstance(source, os.PathLike | bytes):
            raise TypeError("expected OpenSCAD code: `open` takes a path, and `from_bytes` takes bytes")
        return Model(self._inner.open_source(name, str(source)), name)


def _imported(native: _native.Model, name: StrPath, format: str | None, options: Mapping[str, object]) -> Model:
    if format is not None:
        native = native.input_format(format)
    for option, value in format_options(options):
        native = native.import_option(option, value)
    return Model(native, name)


def _several(argument: str, items: Iterable[T]) -> list[T]:
    """A lone string would be taken for a list of its letters."""
    if isinstance(items, str | bytes):
        raise TypeError(f"`{argument}` takes a list")
    return list(items)
