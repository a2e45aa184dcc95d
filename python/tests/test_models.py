"""Opening models, choosing values, and what comes out."""

import json
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
import solid2
from pytest import approx

import scadkit

TWO_COLORS = 'color("red") cube(2); color("blue") translate([5, 0, 0]) cube(3);'
OPEN_MESH = b"OFF\n4 3 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 1 2 3\n"


def volume(vertices, triangles):
    return np.linalg.det(vertices[triangles]).sum() / 6


def test_parameters(box, command):
    width, _, label, style = box.parameters().values()
    assert (width.name, width.type, width.default, width.widget) == ("width", "number", 20, "slider")
    assert (width.min, width.step, width.max, width.group, width.description) == (10, 5, 100, "Size", "Outer width")
    assert (label.type, label.default) == ("string", "plain")
    assert [(it.value, it.label) for it in style.choices] == [("flat", "flat"), ("tall", "Tall one")]
    assert box.schema() == json.loads(command("params", "box.scad", "--schema"))


def test_values_give_a_new_model(box):
    built = box.set({"lid": True}, width=30, style="tall").build()
    assert built.measurements.size == (30, 10, 9)
    assert built.values == {"width": 30, "lid": True, "label": "plain", "style": "tall"}
    assert box.build().measurements.volume == approx(800)


def test_values_are_checked(box):
    assert box.set(width="30", style="Tall one").build().measurements.size == (30, 10, 8)
    with pytest.raises(scadkit.Error, match="style"):
        box.set(style="round").build()
    with pytest.warns(scadkit.ModelWarning, match="`width` = 500"):
        box.set(width=500).build()


def test_a_string_is_never_code(box):
    text = 'a"; width = 99; //\\ é'
    for built in [box.set(label=text).build(), *box.sweep(label=[text]).build_all()]:
        assert built.values["label"] == text
        assert built.measurements.size[0] == 20
    with pytest.raises(scadkit.Error, match="width"):
        box.set(width="2 * 20").build()
    with pytest.raises(scadkit.Error):
        box.set({"width = 99; lid": True}).build()


@pytest.mark.parametrize(
    ("value", "echoed"),
    [
        (None, "undef"),
        (np.True_, "true"),
        (np.int32(3), "3"),
        (Decimal("2.5"), "2.5"),
        (Path("a.svg"), '"a.svg"'),
        (range(3), "[0, 1, 2]"),
        ((1, ["a", False]), '[1, ["a", false]]'),
        (np.eye(2), "[[1, 0], [0, 1]]"),
    ],
)
def test_kinds_of_value(value, echoed):
    assert scadkit.from_source("x = undef; echo(x); cube();").set(x=value).build().echo == (echoed,)


@pytest.mark.parametrize("value", [{"a": 1}, {1}, b"a", 1j, [object()]])
def test_other_objects_are_no_values(box, value):
    with pytest.raises(TypeError):
        box.set(width=value)


def test_presets(box):
    Path("sizes.toml").write_text("[presets.small]\nwidth = 10\n[presets.large]\nwidth = 80\n")
    box = box.presets_from("sizes.toml")
    assert box.preset_names() == ["small", "large"]
    assert box.preset("large").build().measurements.size[0] == 80
    assert [built.label for built in box.preset("small", "large").build_all()] == ["small", "large"]


def test_an_upload_stands_in_for_an_imported_file():
    model = scadkit.from_source('logo = "logo.svg";\nlinear_extrude(2) import(logo);')
    svg = scadkit.from_source("square([3, 4]);").export("svg")
    assert "svg" in model.parameters()["logo"].file_types
    assert model.set_file("logo", "../../mine.svg", svg).build().measurements.volume == approx(24)


def test_solidpython_objects_are_built():
    shape = solid2.cube(10) - solid2.cube([2, 2, 20]).translate(4, 4, -5)
    assert scadkit.from_source(shape).build().measurements.volume == approx(960)


def test_solidpython_s_bosl2_converts_alike_in_the_command_and_the_module(command):
    bosl2 = Path(solid2.__file__).parent / "extensions/bosl2/BOSL2"
    Path("part.scad").write_text(f"include <{bosl2.as_posix()}/std.scad>\nrect_tube(h=5, size=20, wall=2);", "utf-8")
    command("convert", "part.scad", "--to", "stl")
    assert scadkit.open("part.scad").export("stl") == Path("part.stl").read_bytes()
    assert scadkit.open("part.stl").build().measurements.volume == approx((400 - 256) * 5)


def test_a_path_is_not_source():
    with pytest.raises(TypeError, match="`open` takes a path"):
        scadkit.from_source(Path("box.scad"))


def test_arrays_of_solids():
    built = scadkit.from_source(TWO_COLORS).parts("color").build()
    assert (built.vertices.shape, built.vertices.dtype) == ((16, 3), np.float64)
    assert (built.triangles.shape, built.triangles.dtype) == ((24, 3), np.uint32)
    assert volume(built.vertices, built.triangles) == approx(35)
    found = {tuple(mesh.colors[0]): volume(mesh.vertices, mesh.triangles) for mesh in built.meshes}
    assert found == approx({(255, 0, 0, 255): 8, (0, 0, 255, 255): 27})
    assert scadkit.from_source("cube();").build().meshes[0].colors is None


def test_arrays_of_drawings():
    built = scadkit.from_source("difference() { square(10); translate([2, 2]) square(3); }").build()
    areas = [np.linalg.det(np.stack([ring, np.roll(ring, -1, 0)], 1)).sum() / 2 for ring in built.outlines]
    assert sorted(areas) == approx([-9, 100])
    assert (built.measurements.size, built.measurements.volume) == ((10, 10), None)
    with pytest.raises(ValueError, match="flat"):
        _ = built.vertices

    line = "0 SECTION 2 ENTITIES 0 LINE 10 1 20 2 11 3 21 5 0 ENDSEC 0 EOF ".replace(" ", "\n").encode()
    assert [path.tolist() for path in scadkit.from_bytes(line, "line.dxf").build().paths] == [[[1, 2], [3, 5]]]


def test_reshaping():
    square, pyramid = scadkit.from_source("square(4);"), scadkit.from_source("linear_extrude(2, scale = 0) square(4);")
    assert square.extrude(3).build().measurements.volume == approx(48)
    assert square.kerf(1).build().measurements.size == approx((5, 5))
    assert pyramid.project().build().measurements.area == approx(16)
    assert pyramid.slice(1).build().measurements.area == approx(4)
    circle = scadkit.from_source("circle(5, $fn = 64);")
    assert b"CIRCLE" in circle.curves().export("dxf") and b"CIRCLE" not in circle.export("dxf")


def test_plates():
    model = scadkit.from_source("module mw_plate_1() cube(2); cube(3);")
    assert model.build().measurements.volume == approx(8)
    assert model.without_plates().build().measurements.volume == approx(27)


@pytest.mark.parametrize("format", ["3mf", "stl", "step", "png"])
def test_files_are_those_of_the_command(command, format):
    Path("peg.scad").write_text("r = 2; cylinder(5, r, r, $fn = 32);")
    command("convert", "peg.scad", "-D", "r=3", "-o", f"command.{format}")
    model = scadkit.open(Path("peg.scad")).set(r=3)
    model.save(f"module.{format}")
    assert Path(f"module.{format}").read_bytes() == model.export(format) == Path(f"command.{format}").read_bytes()


def test_options_of_formats(box):
    box.build().save("box.stl", ascii=True)
    assert Path("box.stl").read_text("utf-8").startswith("solid")
    assert scadkit.open("box.stl", unit="cm").build().measurements.size == (200, 100, 40)
    assert b"123456" in box.project().export("svg", stroke_color="#123456")
    with pytest.raises(scadkit.Error, match="did you mean `ascii`"):
        box.export("stl", asci=True)


def test_a_named_format(box):
    Path("box.txt").write_text("cube(2);")
    assert scadkit.open("box.txt", format="scad").build().measurements.volume == approx(8)
    assert scadkit.from_bytes(b"cube(2);", "box.txt", format="scad").build().measurements.volume == approx(8)
    assert scadkit.from_bytes(box.export("obj"), "upload.bin", format="obj").build().measurements.volume == approx(800)


def test_a_result_of_several_files_loses_none():
    model = scadkit.from_source(TWO_COLORS, "dice.scad")
    assert list(model.export_files("obj")) == ["dice.obj", "dice.mtl"]
    with pytest.raises(ValueError, match="export_files"):
        model.export("obj")


def test_a_notebook_shows_a_picture(box):
    built = box.build()
    assert built._repr_png_().startswith(b"\x89PNG")
    assert repr(built) == "<scadkit.Built 20 × 10 × 4 mm>"


def test_inspecting(box):
    whole = scadkit.from_source(TWO_COLORS).parts("separate").inspect()
    assert (whole.bodies, whole.closed, whole.defects) == (2, True, ())
    assert sorted(part.measurements.volume for part in whole.parts) == approx([8, 27])
    assert len(whole.colors) == 2
    assert scadkit.from_bytes(box.set(width=35).export("3mf"), "box.3mf").inspect().values["width"] == 35
    broken = scadkit.from_bytes(OPEN_MESH, "open.off").inspect()
    assert not broken.closed and [("hole" in it.message, it.count) for it in broken.defects] == [(True, 1)]


def test_checking():
    model = scadkit.from_source("cube([10, 10, 2]);\ncube([0.3, 10, 10]);")
    (wall,) = model.check()
    assert (wall.kind, wall.size, wall.locations[0].line) == ("thin-wall", approx(0.3), 2)
    assert model.check(nozzle=0.25) == []
    assert [finding.kind for finding in model.check(nozzle=0.25, bed=(50, 50, 5))] == ["too-large"]
