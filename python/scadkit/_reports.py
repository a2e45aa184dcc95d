"""The results of measuring, inspecting and checking. Lengths are in millimetres."""

from dataclasses import dataclass

from ._diagnostics import Location
from ._values import Value


@dataclass(frozen=True, kw_only=True)
class Measurements:
    """The size of a result. Points have three coordinates, or two if it is flat."""

    size: tuple[float, ...]
    min: tuple[float, ...]
    max: tuple[float, ...]
    volume: float | None
    """`None` if it is flat."""
    area: float
    """The surface of a solid, or the filled area of a drawing."""
    triangles: int
    outlines: int


@dataclass(frozen=True, kw_only=True)
class Defect:
    """One kind of fault in a mesh, such as open edges."""

    message: str
    count: int
    position: tuple[float, float, float]
    """Where the first one is."""


@dataclass(frozen=True, kw_only=True)
class Inspection:
    """What a model or file holds, as `scadkit inspect` shows it."""

    name: str
    measurements: Measurements
    bodies: int
    """The number of disconnected pieces."""
    closed: bool
    """Whether a mesh is watertight, or a drawing has no open paths."""
    colors: tuple[str, ...]
    layers: tuple[str, ...]
    defects: tuple[Defect, ...]
    values: dict[str, Value]
    """The values of the parameters that it was built with. A 3MF file from scadkit keeps them."""
    parts: tuple["Inspection", ...]
    """The same for each part. Parts have no parts."""


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A place where a part will not print."""

    kind: str
    """`too-large`, `island`, `edge-contact`, `thin-wall`, `narrow-gap` or `overhang`."""
    message: str
    part: str
    position: tuple[float, float, float]
    size: float
    """The length that is at fault, such as the thickness of a wall."""
    locations: tuple[Location, ...]
    """The statements that made the surface there."""
