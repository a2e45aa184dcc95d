"""What the wheel installs."""

import doctest
import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import scadkit

CHECKOUT = Path(__file__).parents[2]


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], check=False, capture_output=True, encoding="utf-8")


def test_it_is_installed_for_the_stable_abi_and_has_no_rust():
    assert Path(scadkit.__file__).is_relative_to(sys.prefix)
    assert "Tag: cp310-abi3-" in metadata.distribution("scadkit").read_text("WHEEL")
    assert shutil.which("cargo") is None


def test_the_command_is_a_native_program_of_the_same_version(command):
    assert Path(shutil.which("scadkit")).read_bytes().startswith((b"\x7fELF", b"\xcf\xfa\xed\xfe", b"MZ"))
    assert not metadata.distribution("scadkit").entry_points
    assert command("--version").split()[1] == scadkit.__version__ == metadata.version("scadkit")


def test_the_command_publishes_with_the_installed_engine(box, command):
    assert Path(sys.prefix, "share/scadkit/engine.wasm").stat().st_size > 1_000_000
    command("publish", "box.scad", "--out-dir", "site")
    assert list(Path("site").rglob("*.wasm"))


def test_the_module_runs_the_command(box):
    assert python("-m", "scadkit", "convert", "box.scad", "-o", "a b.stl").returncode == 0
    assert Path("a b.stl").exists()
    assert python("-m", "scadkit", "convert", "--no-such-flag").returncode == 2


def test_the_licences_come_along():
    assert "manifold-rust" in Path(sys.prefix, "share/doc/scadkit/LICENSE-THIRD-PARTY").read_text("utf-8")
    assert {"LICENSE-MIT", "LICENSE-APACHE"} <= set(metadata.metadata("scadkit").get_all("License-File"))


def test_numpy_is_only_imported_for_arrays():
    code = "import scadkit, sys; scadkit.from_source('cube();').build().export('stl'); print('numpy' in sys.modules)"
    assert python("-c", code).stdout.strip() == "False"


def test_a_type_checker_sees_the_types():
    Path("shop.py").write_text("import scadkit\nscadkit.open('a.scad').parts('colour').build().volume\n")
    report = python("-m", "mypy", "--strict", "shop.py").stdout
    assert re.findall(r"\[([a-z-]+)\]$", report, re.MULTILINE) == ["attr-defined", "arg-type"], report


def test_the_stub_matches_the_native_module():
    result = python("-m", "mypy.stubtest", "scadkit._native")
    assert result.returncode == 0, result.stdout


def test_the_examples_in_the_docs_run():
    shutil.copytree(CHECKOUT / "examples", "examples")
    blocks = re.findall(r"```python\n(.*?)```", (CHECKOUT / "docs/python.md").read_text("utf-8"), re.DOTALL)
    assert len(blocks) >= 5
    result = python("-X", "utf8", "-W", "error::UserWarning", "-c", "\n".join(blocks))
    assert result.returncode == 0, result.stderr
    results = doctest.testmod(scadkit)
    assert results.attempted and not results.failed
