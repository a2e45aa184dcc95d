"""A toolkit's settings."""

import sys
from pathlib import Path

import pytest
from pytest import approx

import scadkit
from scadkit import Toolkit

PEG = "module peg() cube(2);"
USES_PEG = "use <peg.scad>\npeg();"


def test_libraries_in_a_folder_and_in_memory():
    Path("libraries").mkdir()
    Path("libraries/peg.scad").write_text(PEG)
    for toolkit in Toolkit(library_dirs=["libraries"]), Toolkit(files={"peg.scad": PEG}, disk=False):
        assert toolkit.from_source(USES_PEG).build().measurements.volume == approx(8)


def test_a_changed_library_is_seen():
    model = scadkit.from_source(USES_PEG)
    for side in 2, 10:
        Path("peg.scad").write_text(f"module peg() cube({side});")
        assert model.build().measurements.volume == approx(side**3)


def test_the_disk_can_be_kept_out_of_reach():
    Path("peg.scad").write_text(PEG)
    Path("inside").mkdir()
    for toolkit in Toolkit(disk=False), Toolkit(root="inside"):
        with pytest.raises(scadkit.Error, match="peg.scad"):
            toolkit.from_source(USES_PEG).build()


def test_limits_and_timeouts():
    with pytest.raises(scadkit.Error, match="fragments"):
        Toolkit(limits={"fragments": 50}).from_source("circle($fn = 60);").build()
    endless = "for (a = [0:9999], b = [0:9999], c = [0:9999]) if (a < 0) cube();"
    with pytest.raises(scadkit.Error, match="not finished after 0.2 s"):
        Toolkit(timeout=0.2).from_source(endless).build()


def test_features_of_the_language():
    model = Toolkit(features=["vector-swizzle"]).from_source("cube([1, 2, 3].zyx);")
    assert model.build().measurements.size == (3, 2, 1)


@pytest.mark.parametrize(
    ("settings", "kind"),
    [
        ({"limits": {"speed": 1}}, ValueError),
        ({"features": ["magic"]}, ValueError),
        ({"compat": "2019"}, ValueError),
        ({"timeout": -1}, ValueError),
        ({"root": ".", "disk": False}, ValueError),
        ({"library_dirs": "libraries"}, TypeError),
        ({"root": "nowhere"}, scadkit.Error),
        ({"plugins": [sys.prefix + "/pyvenv.cfg"]}, scadkit.Error),
    ],
)
def test_bad_settings(settings, kind):
    with pytest.raises(kind):
        Toolkit(**settings)
