import subprocess
from pathlib import Path

import pytest

import scadkit

BOX = """\
/* [Size] */
// Outer width
width = 20; // [10:5:100]
lid = false;
label = "plain";
style = "flat"; // [flat, tall:Tall one]

echo(label = label);
cube([width, 10, (style == "tall" ? 8 : 4) + (lid ? 1 : 0)]);
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test works in a folder of its own, out of reach of the user's libraries and plugins."""
    folder = tmp_path / "Zoë's Модели"
    folder.mkdir()
    monkeypatch.chdir(folder)
    monkeypatch.delenv("OPENSCADPATH", raising=False)
    monkeypatch.setenv("SCADKIT_PLUGIN_FOLDER", str(tmp_path / "plugins"))
    return folder


@pytest.fixture
def box():
    Path("box.scad").write_text(BOX)
    return scadkit.open("box.scad")


@pytest.fixture
def command():
    def run(*arguments):
        result = subprocess.run(["scadkit", *arguments], check=False, capture_output=True, encoding="utf-8")
        assert result.returncode == 0, result.stderr
        return result.stdout

    return run
