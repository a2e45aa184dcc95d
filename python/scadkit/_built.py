"""Finished geometry."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native
from ._diagnostics import Diagnostic
from ._export import Exportable
from ._reports import Measurements
from ._values import Value

# numpy takes longer to import than most models take to build, so it waits until an array is needed.
if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True, kw_only=True, eq=False)
class Mesh:
    """One solid part."""

    name: str
    vertices: NDArray[np.float64]
    """Shape (n, 3), in millimetres."""
    triangles: NDArray[np.uint32]
    """Shape (m, 3): indices of vertices, anticlockwise when seen from outside."""
    colors: NDArray[np.uint8] | None
    """Shape (m, 4): each triangle's RGBA, or zeros where it has no colour. `None` if no triangle has one."""


class Built(Exportable):
    """Finished geometry, which can be written any number of times. A notebook shows its picture.

    Its arrays are copies, so changing them does not change what is written.
    """

    _inner: _native.Built

    def __init__(self, native: _native.Built, label: str = "") -> None:
        self._inner = native
        self.label = label
        """Its variant in a batch, such as `large-width=20`."""

    @cached_property
    def measurements(self) -> Measurements:
        """Its size, volume and area."""
        return self._inner.measurements()

    @property
    def values(self) -> dict[str, Value]:
        """The values of the parameters that it was built with."""
        return self._inner.values()

    @property
    def echo(self) -> tuple[str, ...]:
        """The output of each `echo`."""
        return self._inner.echo()

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """The warnings of its build."""
        return self._inner.warnings()

    @cached_property
    def meshes(self) -> list[Mesh]:
        """The solid parts. There is one, unless it was divided into parts."""
        return [
            Mesh(
                name=name,
                vertices=_array(vertices, "float64", 3),
                triangles=_array(triangles, "uint32", 3),
                colors=_array(colors, "uint8", 4) if any(colors) else None,
            )
            for name, (vertices, triangles, colors) in self._inner.meshes()
        ]

    @cached_property
    def vertices(self) -> NDArray[np.float64]:
        """The vertices of all meshes, with shape (n, 3)."""
        import numpy as np

        return np.concatenate([mesh.vertices for mesh in self._solids()])

    @cached_property
    def triangles(self) -> NDArray[np.uint32]:
        """The triangles of all meshes as indices of `vertices`, with shape (m, 3)."""
        import numpy as np

        meshes = self._solids()
        starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes[:-1])], dtype=np.uint32)
        return np.concatenate([mesh.triangles + start for mesh, start in zip(meshes, starts, strict=True)])

    @cached_property
    def outlines(self) -> list[NDArray[np.float64]]:
        """The closed outlines of a flat result, each with shape (n, 2). Holes run clockwise."""
        return [_array(points, "float64", 2) for points in self._inner.outlines()]

    @cached_property
    def paths(self) -> list[NDArray[np.float64]]:
        """The open paths of a drawing, each with shape (n, 2)."""
        return [_array(points, "float64", 2) for points in self._inner.paths()]

    def _solids(self) -> list[Mesh]:
        if not self.meshes:
            raise ValueError("the result is flat, so it has no mesh: use `outlines`, or `Model.extrude`")
        return self.meshes

    def __repr__(self) -> str:
        size = " × ".join(f"{round(side, 3):g}" for side in self.measurements.size)
        return f"<scadkit.Built {self.label}{self.label and ': '}{size} mm>"

    def _repr_png_(self) -> bytes:
        return self.export("png")


def _array(memory: bytearray, dtype: str, columns: int) -> NDArray[Any]:
    import numpy as np

    return np.frombuffer(memory, dtype).reshape(-1, columns)
