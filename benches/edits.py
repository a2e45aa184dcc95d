"""Time a build after one number has changed: with a slider of the page, and in a saved file.

Only edits that change the part count, so a number that nothing uses cannot flatter the result.
"""

import http.client
import json
import random
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO
from urllib.parse import urlsplit

EDITS = 7
MAX_TRIES = 40
MIRRORED_LEVELS = 4
# Comments, strings and file names come first, so that the numbers in them are passed over.
TOKEN = re.compile(
    rb'//.*|(?s:/\*.*?\*/)|"(?:\\.|[^"\\])*"|(?:include|use)\s*<[^>]*>|[$a-zA-Z_]\w*|(\d*\.?\d+)(?![\w.])'
)


@dataclass(frozen=True)
class Times:
    """In seconds."""

    first: float
    edits: list[float]


@contextmanager
def running(command: list[str | Path], output: str) -> Iterator[IO[str]]:
    """The lines that a program prints to `output`, which is `stdout` or `stderr`."""
    out, err = (subprocess.PIPE if name == output else subprocess.DEVNULL for name in ("stdout", "stderr"))
    with subprocess.Popen(command, stdout=out, stderr=err, text=True, errors="replace") as process:
        try:
            yield getattr(process, output)
        finally:
            process.kill()


def nudged(number: float) -> float:
    """Whole numbers stay whole, because they may count something."""
    return number + 1 if number == int(number) else round(number * 1.05, 6)


def slider(scadkit: str, model: Path) -> Times:
    """From a request to the page's server until the last byte of the shape."""
    with running([scadkit, "customize", model, "--no-open"], "stdout") as lines:
        address = urlsplit(lines.readline().strip())
        connection = http.client.HTTPConnection(address.netloc)

        def ask(route: str, body: object = None) -> bytes:
            connection.request("POST" if body else "GET", address.path + route, json.dumps(body) if body else None)
            return connection.getresponse().read()

        def build(values: dict[str, float]) -> tuple[float, bytes]:
            started = time.perf_counter()
            answer = ask("build", {"values": values})
            # The arrays of the shape follow a header, which holds the messages.
            return time.perf_counter() - started, answer[4 + int.from_bytes(answer[:4], "little") :]

        first, shape = build({})
        parameters = json.loads(ask("parameters"))["parameters"]
        numbers = [it for it in parameters if type(it["default"]) in (int, float)]
        random.Random(0).shuffle(numbers)
        values: dict[str, float] = {}
        edits: list[float] = []
        for parameter in (numbers * MAX_TRIES)[:MAX_TRIES]:
            name = parameter["name"]
            moved = values | {name: nudged(values.get(name, parameter["default"]))}
            seconds, new_shape = build(moved)
            if new_shape and new_shape != shape:
                values, shape = moved, new_shape
                edits.append(seconds)
            if len(edits) == EDITS:
                break
        return Times(first, edits)


def mirrored(model: Path, folder: Path) -> Path:
    """A copy of the model in `folder`, among links to the files around it."""
    for original in reversed(model.resolve().parents[:MIRRORED_LEVELS]):
        folder /= original.name
        folder.unlink(missing_ok=True)
        folder.mkdir(parents=True)
        for entry in original.iterdir():
            (folder / entry.name).symlink_to(entry)
    copy = folder / model.resolve().name
    copy.unlink()
    copy.write_bytes(model.read_bytes())
    return copy


def saved_file(scadkit: str, model: Path, folder: Path) -> Times:
    """From saving the model until `--watch` has written the part."""
    model, part = mirrored(model, folder / "mirror"), folder / "part.stl"
    started = time.perf_counter()
    with running([scadkit, "convert", model, "-o", part, "--watch", "--allow-missing"], "stderr") as lines:

        def finished() -> float:
            if not any("watching for changes" in line for line in lines):
                sys.exit(f"watching {model.name} failed")
            return time.perf_counter() - started

        first, text = finished(), model.read_bytes()
        edits: list[float] = []
        choice = random.Random(0)
        for _ in range(MAX_TRIES if part.exists() else 0):
            numbers = [token for token in TOKEN.finditer(text) if token[1]]
            if not numbers or len(edits) == EDITS:
                break
            number, shape = choice.choice(numbers), part.read_bytes()
            edited = text[: number.start()] + b"%g" % nudged(float(number[1])) + text[number.end() :]
            # Saves come at any moment between two polls.
            time.sleep(choice.uniform(0.02, 0.12))
            started = time.perf_counter()
            model.write_bytes(edited)
            seconds = finished()
            if part.read_bytes() != shape:
                text = edited
                edits.append(seconds)
        return Times(first, edits)
