#!/usr/bin/env python3
"""Time scadkit beside OpenSCAD, as whole processes taking turns, and check that they agree.

Needs GNU time and numpy; `large-mesh` also needs trimesh, lxml and networkx. BOSL2 must be on OPENSCADPATH.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import cliffs
import edits
import numpy as np

MODELS = Path(__file__).resolve().parent / "models"
STL_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])

Command = Sequence[str | Path]


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float
    processor_seconds: float = 0


@dataclass(frozen=True)
class Bench:
    ours: str
    openscad: str
    runs: int
    folder: Path
    real_models: Sequence[Path]

    def take_turns(self, *sides: Callable[[], Cost]) -> list[Cost]:
        """The fastest run of each side."""
        rounds = [[side() for side in sides] for _ in range(self.runs)]
        return [min(costs) for costs in zip(*rounds, strict=True)]


def run(command: Command) -> Cost:
    # GNU time starts the program, because a child of Python inherits Python's peak memory.
    with tempfile.NamedTemporaryFile("r") as usage:
        started = time.perf_counter()
        timed = ["time", "-f", "%M %U %S", "-o", usage.name, *command]
        done = subprocess.run(timed, capture_output=True, check=False)
        seconds = time.perf_counter() - started
        if done.returncode:
            sys.exit(f"{command} failed:\n{done.stderr.decode(errors='replace')[-400:]}")
        kilobytes, user, system = map(float, usage.read().split())
        return Cost(seconds, kilobytes / 1024, user + system)


def to_stl(program: str, model: Path, output: Path, *flags: str) -> Cost:
    return run([program, model, "-o", output, "--export-format", "binstl", *flags])


def volume(path: Path) -> float:
    corners = np.frombuffer(path.read_bytes(), STL_RECORD, offset=84)["corners"].astype(float)
    return float(np.linalg.det(corners).sum() / 6)


def check_same(ours: Path, theirs: Path) -> None:
    if not np.isclose(volume(ours), volume(theirs), rtol=0.002):
        sys.exit(f"{ours.name} has the volume {volume(ours)}, and OpenSCAD's has {volume(theirs)}")


def heading(first: str, left: str = "scadkit", right: str = "OpenSCAD") -> None:
    print(f"\n| {first} | {left} s | {right} s | ratio | {left} MB | {right} MB |\n|---|--:|--:|--:|--:|--:|")


def row(name: str, left: Cost, right: Cost) -> float:
    ratio = right.seconds / left.seconds
    times = f"{left.seconds:.3f} | {right.seconds:.3f} | {ratio:.1f}"
    print(f"| {name} | {times} | {left.megabytes:.0f} | {right.megabytes:.0f} |", flush=True)
    return ratio


def ball(bench: Bench, segments: int) -> Path:
    """A binary STL of about `segments` squared triangles."""
    model = bench.folder / "ball.scad"
    model.write_text(f"sphere(40, $fn = {segments});")
    output = bench.folder / f"ball-{segments}.stl"
    to_stl(bench.ours, model, output)
    return output


def compare_model(bench: Bench, model: Path) -> float:
    flags = ["-D", f'ball="{ball(bench, 500)}"'] if model.stem == "mesh-cut" else []
    ours, theirs = bench.folder / f"{model.stem}.stl", bench.folder / "openscad.stl"
    costs = bench.take_turns(
        lambda: to_stl(bench.ours, model, ours, *flags), lambda: to_stl(bench.openscad, model, theirs, *flags)
    )
    check_same(ours, theirs)
    return row(model.stem, *costs)


def compare_models(bench: Bench, title: str, files: Sequence[Path]) -> None:
    heading(title)
    ratios = {model: compare_model(bench, model) for model in files}
    counted = [ratio for model, ratio in ratios.items() if model.stem != "start-up"]
    if len(counted) > 1:
        print(f"\nGeometric mean without start-up: {statistics.geometric_mean(counted):.1f}; worst: {min(counted):.1f}")


def models(bench: Bench) -> None:
    compare_models(bench, "model", sorted(MODELS.glob("*.scad")))


def real(bench: Bench) -> None:
    if bench.real_models:
        compare_models(bench, "real model", bench.real_models)


def edit(bench: Bench) -> None:
    """The median time after an edit, and its share of the first build of the same kind."""
    print("\n| edit | OpenSCAD s | first s | slider s | share | first s | saved s | share |\n|---|" + "--:|" * 7)
    shares: dict[str, list[float]] = {"a slider": [], "a saved file": []}
    for model in [*sorted(MODELS.glob("bosl2-*.scad")), *bench.real_models]:
        cells = [model.stem, f"{to_stl(bench.openscad, model, bench.folder / 'openscad.stl').seconds:.3f}"]
        with tempfile.TemporaryDirectory() as folder:
            both = edits.slider(bench.ours, model), edits.saved_file(bench.ours, model, Path(folder))
        for times, known in zip(both, shares.values(), strict=True):
            cells.append(f"{times.first:.3f}")
            if times.edits:
                known.append(statistics.median(times.edits) / times.first)
            cells += [f"{statistics.median(times.edits):.3f}", f"{known[-1]:.2f}"] if times.edits else ["", ""]
        print(f"| {' | '.join(cells)} |", flush=True)
    print()
    for kind, known in shares.items():
        if known:
            print(f"Median share for {kind}: {statistics.median(known):.2f}")


def sweep(bench: Bench) -> None:
    """48 variants: one command for us, and a process for each on all cores for OpenSCAD."""
    model, widths = MODELS / "bosl2-box.scad", range(60, 108)
    flags = ["--sweep", f"width={widths[0]}:{widths[-1]}", "--name", "{width}", "--to", "stl"]

    def one(width: int) -> Cost:
        return to_stl(bench.openscad, model, bench.folder / f"openscad-{width}.stl", "-D", f"width={width}")

    def each() -> Cost:
        started = time.perf_counter()
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            megabytes = max(cost.megabytes for cost in pool.map(one, widths))
        return Cost(time.perf_counter() - started, megabytes)

    costs = bench.take_turns(lambda: run([bench.ours, "convert", model, *flags, "--out-dir", bench.folder]), each)
    for width in widths:
        check_same(bench.folder / f"{width}.stl", bench.folder / f"openscad-{width}.stl")
    heading("batch")
    row("48 variants of bosl2-box", *costs)


def large_mesh(bench: Bench) -> None:
    """STL to 3MF on two million triangles."""
    stl, output, model = ball(bench, 1414), bench.folder / "ball.3mf", bench.folder / "import.scad"
    model.write_text(f'import("{stl.name}");')
    script = "import sys, trimesh; trimesh.load(sys.argv[1]).export(sys.argv[2])"
    ours, trimesh, openscad = bench.take_turns(
        lambda: run([bench.ours, "convert", stl, "-o", output]),
        lambda: run([sys.executable, "-c", script, stl, output]),
        lambda: run([bench.openscad, model, "-o", output]),
    )
    heading("STL to 3MF, against", right="other")
    row("trimesh", ours, trimesh)
    row("OpenSCAD", ours, openscad)


def scaling(bench: Bench) -> None:
    """Our own cost for some work, and for ten times as much."""
    lists = bench.folder / "lists.scad"
    lists.write_text("n = 1; v = [for (i = [1:n]) [i, sin(i), 0]]; cube(1 + max([for (p = v) norm(p)]) / n);")
    cases = {
        "holes": (MODELS / "vent-plate.scad", "columns=30", "columns=300"),
        "struts": (MODELS / "lattice.scad", "n=5", "n=11"),
        "triangles": (MODELS / "mesh-cut.scad", f'ball="{ball(bench, 400)}"', f'ball="{ball(bench, 1265)}"'),
        "facets of a funnel": (cliffs.model(bench.folder / "funnel.scad", cliffs.FUNNEL), "$fn=1500", "$fn=15000"),
        "facets of skew rods": (cliffs.model(bench.folder / "rods.scad", cliffs.SKEW_RODS), "$fn=1500", "$fn=15000"),
        "list length": (lists, "n=90000", "n=900000"),
    }

    def side(model: Path, define: str) -> Callable[[], Cost]:
        return lambda: to_stl(bench.ours, model, bench.folder / "scaled.stl", "-D", define)

    heading("more", "once", "tenfold")
    for name, (model, once, tenfold) in cases.items():
        row(name, *bench.take_turns(side(model, once), side(model, tenfold)))


def awkward(bench: Bench) -> None:
    """Our own cost for an awkward input or output, beside a plain one."""
    folder = bench.folder

    def convert(file: Path, output: str, *flags: str) -> Callable[[], Cost]:
        return lambda: run([bench.ours, "convert", file, "-o", folder / output, *flags])

    def in_processor_time(side: Callable[[], Cost]) -> Callable[[], Cost]:
        return lambda: Cost((cost := side()).processor_seconds, cost.megabytes)

    def extruded(*colors: str) -> Callable[[], Cost]:
        return convert(cliffs.dots(folder / f"{len(colors)}.svg", list(colors)), "dots.3mf", "--extrude", "2")

    convert(ball(bench, 400), "one.3mf")()
    one, large = folder / "one.3mf", ball(bench, 1414)
    cases = {
        "1,000 dots in two colours, against one": (extruded("#000"), extruded("#000", "#c00")),
        "a 3MF of 43 copies, against one": (
            convert(one, "out.3mf"),
            convert(cliffs.copies(folder / "many.3mf", one, 43), "out.3mf"),
        ),
        "3MF against STL, in processor time": (
            in_processor_time(convert(large, "out.stl")),
            in_processor_time(convert(large, "out.3mf")),
        ),
    }
    heading("case", "plain", "awkward")
    for name, sides in cases.items():
        row(name, *bench.take_turns(*sides))
    compare_models(bench, "thin fans", [cliffs.model(folder / "funnel.scad", f"$fn = 1500; {cliffs.FUNNEL}")])


def main() -> None:
    parts: dict[str, Callable[[Bench], None]] = {
        "models": models,
        "real": real,
        "edit": edit,
        "sweep": sweep,
        "large-mesh": large_mesh,
        "scaling": scaling,
        "awkward": awkward,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scadkit", help="a release build")
    parser.add_argument("openscad", help="any OpenSCAD binary")
    parser.add_argument("files", nargs="*", type=Path, help="real models, for the parts `real` and `edit`")
    parser.add_argument("--list", type=Path, help="a file of further real models: a path on each line, from its folder")
    parser.add_argument("--only", choices=parts, action="append", help="run just this part")
    parser.add_argument("--runs", type=int, default=3, help="the fastest of this many counts")
    options = parser.parse_args()
    lines = options.list.read_text().splitlines() if options.list else []
    files = [*options.files, *(options.list.parent / line.strip() for line in lines if line.strip())]
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.scadkit, options.openscad, options.runs, Path(folder), files)
        for name in options.only or parts:
            parts[name](bench)


if __name__ == "__main__":
    main()
