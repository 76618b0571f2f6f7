name: Wheels

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
    paths: ["crates/gmcp-python/**", ".github/workflows/wheels.yml"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  # One abi3 wheel serves every Python from 3.11 on a platform.
  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          rust-toolchain: "1.95.0"
          manylinux: auto
          args: --release --locked --strip --manifest-path crates/gmcp-python/Cargo.toml --out dist
      - run: python -m pip install dist/*.whl
      - run: gmcp solve examples/canal.csv --from dam --to farm --verify
      - run: python -c "import pygmcp; assert pygmcp.read('examples/canal.csv').batch('dam', 'farm').round(6) == 48.6"
      - uses: actions/upload-artifact@v7
        with:
          name: wheel-${{ matrix.os }}
          path: dist

  source:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: PyO3/maturin-action@v1
        with:
          rust-toolchain: "1.95.0"
          command: sdist
          args: --manifest-path crates/gmcp-python/Cargo.toml --out dist
      - uses: actions/upload-artifact@v7
        with:
          name: source
          path: dist
