name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  # The minimum Rust version, so that a new release's lints do not fail old code.
  RUSTUP_TOOLCHAIN: "1.95.0"

defaults:
  run:
    shell: bash

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile default
      - run: cargo xtask test --setup
      - run: cargo xtask package

  targets:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile default
      - run: cargo xtask targets --setup
      # A small device that has an allocator.
      - run: cargo check -p gmcp-cpu --no-default-features --features alloc --target thumbv7em-none-eabihf

  # Machines with only cargo and a C compiler.
  systems:
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, ubuntu-24.04-arm, windows-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo test --locked
