"""Adds the public Rust interface of a release to the program in src/.

    python3 tests/released/pin.py COMMIT

It reads rustdoc's JSON, whose format is unstable, so run it with Rust 1.95. The tests do not.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from program import Json, checks

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]

# Each module's crates, and the features that they are documented with.
LEVELS = {
    "bare": ("graph cpu", "--no-default-features"),
    "with_alloc": ("graph cpu lightning", "--no-default-features --features gmcp-cpu/alloc"),
    "with_std": ("graph cpu lightning flow gen io kernels milp-check .", ""),
    "full": ("graph cpu lightning flow gen io milp-check opencl cli .", "--all-features"),
}


def documented(tree: Path, crates: str, features: str) -> Iterator[Json]:
    """The JSON of those of the crates that the release in `tree` has as libraries."""
    target = ROOT / "target/pin"
    names = [f"gmcp-{name}".removesuffix("-.") for name in crates.split()]
    folders = {name: "kernels" if name == "gmcp-kernels" else f"crates/{name}" for name in names}
    names = [name for name in names if (tree / folders[name] / "src/lib.rs").exists()]
    settings = {
        "CARGO_TARGET_DIR": str(target),
        "RUSTC_BOOTSTRAP": "1",
        "RUSTDOCFLAGS": "-Z unstable-options --output-format json",
    }
    command = ["cargo", "doc", "--lib", "--no-deps", *features.split()]
    command += [f"--package={name}" for name in names]
    subprocess.run(command, cwd=tree, env=os.environ | settings, check=True)
    for name in names:
        yield json.loads((target / "doc" / f"{name.replace('-', '_')}.json").read_text("utf-8"))


def main(commit: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-xm", "-C", folder], input=archive, check=True)
        seen: set[str] = set()
        for level, (crates, features) in LEVELS.items():
            module = HERE / "src" / f"{level}.rs"
            text = module.read_text("utf-8") if module.exists() else ""
            seen |= set(text.splitlines())
            new = sorted(set(checks(list(documented(Path(folder), crates, features)))) - seen)
            seen |= set(new)
            module.write_text(text + "\n".join([f"// Released in {commit}.", *new, ""]), "utf-8")


if __name__ == "__main__":
    main(sys.argv[1])
