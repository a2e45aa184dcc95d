"""The build backend: maturin's, with the `scadkit` command and its files added to the wheel.

maturin builds a module or a program, but not both, and a Python entry point would start many times
more slowly than the program. It takes these `--config-settings`:

    profile=NAME   Cargo's profile, by default `release`
    binary=FILE    the command, if it is already built
    engine=FILE    the engine for `scadkit publish`; if empty, the wheel has none
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin

Settings = Mapping[str, Any] | None

# As in pyproject.toml. Hooks run in the root of the checkout.
DATA = Path("target/wheel-data")

os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None) -> str:
    return maturin.build_wheel(wheel_directory, _stage(config_settings or {}), metadata_directory)


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    return maturin.build_editable(wheel_directory, _stage(config_settings or {}), metadata_directory)


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings = None) -> str:
    _clear()
    return maturin.prepare_metadata_for_build_wheel(metadata_directory, config_settings)


prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    """The whole last commit. maturin would keep only the module's crates, without the engine's."""
    with tempfile.TemporaryDirectory() as scratch:
        dist_info = Path(scratch, prepare_metadata_for_build_wheel(scratch))
        metadata = (dist_info / "METADATA").rename(dist_info / "PKG-INFO")
        archive = Path(sdist_directory, f"{dist_info.stem}.tar.gz")
        _output("git", "archive", f"--prefix={dist_info.stem}/", f"--add-file={metadata}", f"-o{archive}", "HEAD")
    return archive.name


def _clear() -> None:
    """Makes way for a build. maturin needs the folder even when it takes nothing from it."""
    if not shutil.which("cargo"):
        sys.exit("error: building scadkit from source takes Rust, from https://rustup.rs; a wheel needs none")
    shutil.rmtree(DATA, ignore_errors=True)
    DATA.mkdir(parents=True)


def _stage(settings: Mapping[str, Any]) -> Settings:
    """Lays out the command and its files, and returns the settings for maturin."""
    _clear()
    profile = f"--profile={settings.get('profile', 'release')}"
    binary = settings.get("binary") or _build_binary(profile)
    engine = settings["engine"] if "engine" in settings else _build_engine()
    # pip copies `data` into the environment's prefix, and `scripts` into its `bin` or `Scripts`.
    _script("stage", (DATA / "data").as_posix(), Path(binary).as_posix(), engine)
    (DATA / "data/bin").rename(DATA / "scripts")
    return {"maturin.build-args": [profile, *maturin.get_maturin_pep517_args(settings)]}


def _build_binary(profile: str) -> str:
    # With the module selected too, their dependencies get the same features and are compiled once.
    packages = ["--package=scadkit", "--package=scadkit-python", "--features=scadkit-python/extension"]
    options = [profile, "--locked", "--bin=scadkit", "--message-format=json-render-diagnostics"]
    messages = map(json.loads, _output("cargo", "build", *packages, *options).splitlines())
    return next(str(message["executable"]) for message in messages if message.get("executable"))


def _build_engine() -> str:
    """Only `publish` needs the engine, and pip has no business changing the user's Rust to get it."""
    if Path(_output("rustc", "--print=target-libdir", "--target=wasm32-unknown-unknown")).is_dir():
        _script("build-engine")
        return "target/scadkit-engine.wasm"
    print(
        "warning: `scadkit publish` will lack its engine. To get it, run "
        "`rustup target add wasm32-unknown-unknown` and install scadkit again.",
        file=sys.stderr,
    )
    return ""


def _script(name: str, *arguments: str) -> None:
    subprocess.run([_bash(), f"scripts/{name}", *arguments], check=True)


def _bash() -> str:
    if sys.platform != "win32":
        return "bash"
    # The one on the PATH is often WSL's. Git's is in the `bin` folder of its installation.
    git = shutil.which("git")
    candidates = [folder / "bin/bash.exe" for folder in Path(git).parents] if git else []
    found = next((str(bash) for bash in candidates if bash.is_file()), None)
    return found or sys.exit("error: building scadkit from source takes Git for Windows; a wheel does not")


def _output(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout.strip()
