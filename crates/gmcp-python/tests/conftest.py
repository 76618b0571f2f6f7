from pathlib import Path

import pytest

import pygmcp


@pytest.fixture(scope="session")
def root() -> Path:
    return Path(__file__).parents[3]


@pytest.fixture(scope="session")
def canal(root: Path) -> pygmcp.Network:
    return pygmcp.read(root / "examples/canal.csv")
