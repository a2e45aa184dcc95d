"""Exceptions and warnings."""

import pickle
from pathlib import Path

import pytest
from pytest import approx

import scadkit


def test_an_error_carries_its_place_its_calls_and_what_came_before():
    source = 'echo("first", nothing);\nmodule peg(h)\n  assert(h > 0, "too short");\npeg(0);'
    with pytest.raises(scadkit.Error, match="(?s)peg.scad:3:10: .*too short.*in `peg`, called at") as caught:
        scadkit.from_source(source, "peg.scad").build()
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        (diagnostic,) = error.diagnostics
        assert (diagnostic.severity, diagnostic.location.file) == ("error", Path("peg.scad"))
        assert ("peg", 4) in [(call.name, call.location.line) for call in diagnostic.calls]
        assert error.echo == ('"first", undef',)
        assert "nothing" in error.warnings[0].message
        assert str(error) == str(caught.value)


def test_every_syntax_error_is_reported():
    with pytest.raises(scadkit.Error) as caught:
        scadkit.from_source("a = ;\nb = ;\ncube();").build()
    assert [it.location.line for it in caught.value.diagnostics] == [1, 2]


def test_a_misspelt_name_is_an_error(box):
    with pytest.raises(scadkit.Error, match="did you mean `width`"):
        box.set(widht=30).build()
    with pytest.raises(scadkit.Error, match="nowhere.scad"):
        scadkit.open("nowhere.scad")
    with pytest.raises(ValueError, match="expected color, module"):
        box.parts("colr")


def test_something_missing_fails_and_leaves_the_old_file():
    model = scadkit.from_source("include <nowhere.scad>\ncube(2);")
    Path("part.stl").write_text("old")
    with pytest.raises(scadkit.Error, match="nowhere.scad"):
        model.save("part.stl")
    assert [path.read_text() for path in Path().iterdir()] == ["old"]
    with pytest.warns(scadkit.ModelWarning, match="nowhere.scad"):
        assert model.allow_missing().build().measurements.volume == approx(8)


def test_no_output_replaces_its_input(box):
    box.save("box.stl")
    with pytest.raises(scadkit.Error, match="replace an input"):
        scadkit.open("box.stl").save("box.stl")


def test_warnings_point_at_the_caller():
    model = scadkit.from_source("cube(2);\necho(nothing);")
    with pytest.warns(scadkit.ModelWarning, match="model.scad:2:6") as caught:
        built = model.build()
    assert [(it.filename, it.message.diagnostic) for it in caught] == [(__file__, built.warnings[0])]
    with pytest.raises(scadkit.Error, match="nothing"):
        model.strict().build()
