# Builds and tests an archive and a wheel for each system. They become artifacts of the run, and
# nothing is published.
name: Release

on:
  push:
    tags: ["v[0-9]*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  RUSTUP_TOOLCHAIN: "1.95.0"

jobs:
  engine:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - name: Check that the tag names this version
        if: github.ref_type == 'tag'
        run: |
          package="$(cargo pkgid --package scadkit)"
          version="${package##*[#@]}"
          if [ "$GITHUB_REF_NAME" != "v$version" ]; then
            echo "The tag is $GITHUB_REF_NAME, but Cargo.toml has version $version." >&2
            exit 1
          fi
      - run: scripts/build-engine
      - uses: actions/upload-artifact@v5
        with:
          name: engine
          path: target/scadkit-engine.wasm
          if-no-files-found: error

  dist:
    needs: engine
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - uses: actions/download-artifact@v6
        with:
          name: engine
          path: target
      - run: scripts/dist target/scadkit-engine.wasm
      - run: scripts/test-wheel target/dist/*.whl
      - name: Test with the oldest glibc and Python
        if: runner.os == 'Linux'
        run: |
          docker run --rm --volume "$PWD:/scadkit:ro" --workdir /scadkit --env PYTHON=python3.10 \
            "quay.io/pypa/manylinux_2_28_$(uname -m)" scripts/test-wheel target/dist/*.whl
      - uses: actions/upload-artifact@v5
        with:
          name: scadkit-${{ matrix.os }}
          path: target/dist
          if-no-files-found: error
