"""Writing files, which a model and its built geometry both do."""

from . import _native
from ._values import StrPath, format_options


class Exportable:
    """Keyword arguments are the format's options, as `-O` sets them, with `_` for `-`."""

    _inner: _native.Model | _native.Built

    def save(self, path: StrPath, /, **options: object) -> None:
        """Writes a file in the format that its extension names. A failure leaves an existing file alone."""
        self._inner.save(path, format_options(options))

    def export(self, format: str, /, **options: object) -> bytes:
        """Returns the contents of a file in a format such as `stl` or `3mf`."""
        files = self.export_files(format, **options)
        if len(files) != 1:
            raise ValueError(f"the result is {len(files)} files ({', '.join(files)}): use `export_files`")
        return files.popitem()[1]

    def export_files(self, format: str, /, **options: object) -> dict[str, bytes]:
        """Returns files by name, for results that take several: parts as STL, or OBJ with colours."""
        return {str(name): contents for name, contents in self._inner.export(format, format_options(options))}
