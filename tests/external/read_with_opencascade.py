"""Prints a line of JSON for each STEP file: what Open CASCADE finds in it."""

import json
import sys
from collections import Counter

from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.Quantity import Quantity_Color
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool, XCAFDoc_ShapeTool


def within(shape, kind):
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def names(document):
    labels = TDF_ChildIterator(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main()))
    while labels.More():
        name = TDataStd_Name()
        if XCAFDoc_ShapeTool.IsSimpleShape_s(labels.Value()) and labels.Value().FindAttribute(name.ID(), name):
            yield name.Get().ToExtString()
        labels.Next()


def colors(document, shapes):
    tool, color = XCAFDoc_DocumentTool.ColorTool_s(document.Main()), Quantity_Color()
    for shape in shapes:
        if tool.GetColor(shape.Located(TopLoc_Location()), XCAFDoc_ColorSurf, color):
            yield Quantity_Color.ColorToHex_s(color).ToCString()


def report(path):
    document, reader = TDocStd_Document(TCollection_ExtendedString("XCAF")), STEPCAFControl_Reader()
    reader.Perform(path, document)
    shape = reader.Reader().OneShape()
    mass = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, mass, 1e-8)
    solids, faces = list(within(shape, TopAbs_SOLID)), list(within(shape, TopAbs_FACE))
    kinds = (BRepAdaptor_Surface(TopoDS.Face(face)).GetType().name for face in faces)
    return {
        "valid": BRepCheck_Analyzer(shape).IsValid(),
        "volume": mass.Mass(),
        "solids": len(solids),
        "faces": Counter(kind.removeprefix("GeomAbs_").lower() for kind in kinds),
        "names": list(names(document)),
        "colors": sorted(set(colors(document, solids + faces))),
    }


for argument in sys.argv[1:]:
    print(json.dumps(report(argument)))
