#!/usr/bin/env python3
"""Compare the processor time of `scadkit check` with that of `scadkit convert` to STL.

BOSL2 must be on OPENSCADPATH.
"""

import argparse
import json
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

# `mesh-cut` needs a mesh that compare.py makes.
MODELS = sorted(path for path in Path(__file__).resolve().parent.glob("models/*.scad") if path.stem != "mesh-cut")


def processor_time(*command: str | Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([*command, "--json"], capture_output=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    # A finding fails `check` too, so its exit status does not say whether the model was built.
    if done.returncode and (not done.stdout or not json.loads(done.stdout).get("findings")):
        sys.exit(f"{command} failed:\n{done.stderr.decode(errors='replace')[-400:]}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scadkit", help="the binary")
    parser.add_argument("models", nargs="*", type=Path, default=MODELS)
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for model in args.models:
            commands = [("convert", model, "-o", Path(folder) / "part.stl"), ("check", model)]
            rounds = [[processor_time(args.scadkit, *command) for command in commands] for _ in range(args.runs)]
            convert, check = (min(times) for times in zip(*rounds, strict=True))
            ratios.append(check / convert)
            print(f"{model.stem:32} convert {convert:6.3f} s  check {check:6.3f} s  {ratios[-1]:4.1f} times")
    print(f"geometric mean {statistics.geometric_mean(ratios):.1f}, from {min(ratios):.1f} to {max(ratios):.1f}")


if __name__ == "__main__":
    main()
