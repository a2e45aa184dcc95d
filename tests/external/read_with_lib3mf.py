"""Prints as JSON what lib3mf, in strict mode, finds in a 3MF file."""

import json
import sys

import lib3mf


def volume(mesh):
    points = [vertex.Coordinates for vertex in mesh.GetVertices()]
    total = 0.0
    for triangle in mesh.GetTriangleIndices():
        a, b, c = (points[index] for index in triangle.Indices)
        for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
            total += a[i] * (b[j] * c[k] - b[k] * c[j])
    return total / 6


def face_colors(model, mesh):
    for face in mesh.GetAllTriangleProperties():
        group, entry = face.ResourceID, face.PropertyIDs[0]
        if group == 0:
            continue
        if model.GetPropertyTypeByID(group) == lib3mf.PropertyType.Colors:
            color = model.GetColorGroupByID(group).GetColor(entry)
        else:
            color = model.GetBaseMaterialGroupByID(group).GetDisplayColor(entry)
        yield color.Red, color.Green, color.Blue, color.Alpha


def main():
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(sys.argv[1])
    meshes, objects = [], model.GetMeshObjects()
    while objects.MoveNext():
        meshes.append(objects.GetCurrentMeshObject())
    report = {
        "warnings": [reader.GetWarning(index) for index in range(reader.GetWarningCount())],
        "items": model.GetBuildItems().Count(),
        "title": model.GetMetaDataGroup().GetMetaDataByKey("", "Title").GetValue(),
        "thumbnail": model.HasPackageThumbnailAttachment(),
        "manifold": all(mesh.IsManifoldAndOriented() for mesh in meshes),
        "volume": sum(volume(mesh) for mesh in meshes),
        "colors": sorted({color for mesh in meshes for color in face_colors(model, mesh)}),
    }
    print(json.dumps(report))


main()
