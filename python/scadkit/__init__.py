"""Turns OpenSCAD models into files for 3D printers and laser cutters.

>>> import scadkit
>>> model = scadkit.from_source("width = 10; cube([width, 5, 2]);")
>>> model.set(width=30).build().measurements.size
(30.0, 5.0, 2.0)
"""

from ._batch import BatchError, Progress
from ._built import Built, Mesh
from ._diagnostics import Call, Diagnostic, Error, Location, ModelWarning
from ._model import Model
from ._native import VERSION as __version__
from ._parameters import Choice, Parameter
from ._reports import Defect, Finding, Inspection, Measurements
from ._toolkit import Toolkit
from ._values import Value

__all__ = [
    "BatchError",
    "Built",
    "Call",
    "Choice",
    "Defect",
    "Diagnostic",
    "Error",
    "Finding",
    "Inspection",
    "Location",
    "Measurements",
    "Mesh",
    "Model",
    "ModelWarning",
    "Parameter",
    "Progress",
    "Toolkit",
    "Value",
    "__version__",
    "from_bytes",
    "from_source",
    "open",
]

_default = Toolkit()
open = _default.open
from_source = _default.from_source
from_bytes = _default.from_bytes
