"""Prints what ezdxf's audit objects to in a DXF file, and each entity's lines, arcs and area."""

import sys

from ezdxf import math, path, recover
from ezdxf.entities import LWPolyline, Polyline

document, auditor = recover.readfile(sys.argv[1])
print([entry.message for entry in auditor.errors + auditor.fixes])
for entity in document.modelspace():
    pieces = entity.virtual_entities() if isinstance(entity, LWPolyline | Polyline) else [entity]
    kinds = [piece.dxftype() for piece in pieces]
    area = abs(math.area(path.make_path(entity).flattening(1e-4)))
    print(*(f"{kinds.count(kind)} {kind}" for kind in sorted(set(kinds))), f"{area:.0f}")
