"""Inputs that are easy to make slow, each with a plain counterpart of about the same size."""

import random
import zipfile
from pathlib import Path

FUNNEL = """difference() {
    cylinder(h = 12, r1 = 40, r2 = 0);
    cylinder(h = 10, r1 = 40, r2 = 0);
    translate([0, 0, 5]) cylinder(h = 10, r = 6);
}"""

SKEW_RODS = """difference() {
    rotate([20, 30, 0]) cylinder(h = 50, r = 10, center = true);
    rotate([70, 10, 40]) cylinder(h = 50, r = 7, center = true);
}"""


def model(path: Path, source: str) -> Path:
    path.write_text(source)
    return path


def dots(path: Path, colors: list[str]) -> Path:
    """An SVG of 1,000 overlapping dots that take the colours in turn."""
    place = random.Random(1).uniform
    circles = "".join(
        f'<circle cx="{place(5, 195):.2f}" cy="{place(5, 195):.2f}" r="4" fill="{colors[at % len(colors)]}"/>'
        for at in range(1000)
    )
    size = 'width="200mm" height="200mm" viewBox="0 0 200 200"'
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{circles}</svg>')
    return path


def copies(path: Path, single: Path, count: int) -> Path:
    """The 3MF `single`, with its one item placed `count` times in a row."""
    with zipfile.ZipFile(single) as source, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            data = source.read(name)
            if name.endswith("3dmodel.model"):
                head, build = data.decode().split("<build", 1)
                number = build.split('objectid="')[1].split('"')[0]
                items = "".join(
                    f'<item objectid="{number}" transform="1 0 0 0 1 0 0 0 1 {100 * at} 0 0"/>' for at in range(count)
                )
                data = f"{head}<build>{items}</build></model>".encode()
            target.writestr(name, data)
    return path
