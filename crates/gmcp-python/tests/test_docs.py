"""The examples in the docstrings and the manual are true, and so are the stubs."""

import doctest
import importlib
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pygmcp


@pytest.fixture(autouse=True)
def among_examples(root: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    shutil.copy(root / "examples/canal.csv", tmp_path)
    shutil.copytree(root / "examples/lightning", tmp_path / "lightning")
    shutil.copytree(tmp_path, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def test_docstrings(canal: pygmcp.Network) -> None:
    names = [module.name for module in pkgutil.iter_modules(pygmcp.__path__, "pygmcp.")]
    modules = map(importlib.import_module, ["pygmcp", *names])
    results = [doctest.testmod(module, extraglobs={"net": canal}) for module in modules]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 40


@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/lightning.md", "crates/gmcp-python/README.md"]
)
def test_pages(root: Path, page: str) -> None:
    """A `python` block must run, and a `pycon` block must also print what it shows."""
    blocks = re.findall(r"```(python|pycon)\n(.*?)```", (root / page).read_text("utf-8"), re.DOTALL)
    assert blocks
    names: dict[str, object] = {}
    for language, code in blocks:
        if language == "python":
            exec(code, names)
        else:
            session = doctest.DocTestParser().get_doctest(code, names, page, None, 0)
            assert doctest.DocTestRunner().run(session, clear_globs=False).failed == 0
            names = session.globs


def test_the_stubs_fit_the_native_module(tmp_path: Path) -> None:
    # On its own, the stub needs no time for NumPy's types.
    package = tmp_path / "stubs/pygmcp"
    package.mkdir(parents=True)
    (package / "__init__.pyi").touch()
    shutil.copy(Path(pygmcp.__file__).with_name("_native.pyi"), package)
    command = [sys.executable, "-m", "mypy.stubtest", "pygmcp._native"]
    subprocess.run(command, env={**os.environ, "MYPYPATH": str(package.parent)}, check=True)
