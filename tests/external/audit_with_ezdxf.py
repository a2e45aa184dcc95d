"""Prints what ezdxf's audit objects to in a DXF file, its unit, and a line for each polyline."""

import sys

from ezdxf import decode_dxf_unicode, math, path, recover

document, auditor = recover.readfile(sys.argv[1])
print([entry.message for entry in auditor.errors + auditor.fixes], document.units)
for entity in document.modelspace():
    outline = path.make_path(entity)
    area = round(abs(math.area(outline.flattening(1))))
    print(ascii(decode_dxf_unicode(entity.dxf.layer)), entity.dxf.color, outline.is_closed, area)
