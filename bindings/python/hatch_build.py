"""Builds the library and the command with cargo, and puts them into the wheel."""

import json
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CargoHook(BuildHookInterface[Any]):
    """The hook that pyproject.toml names."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Runs before the files of the wheel are collected."""
        files = built_files(self.root)
        library = next(file for file in files if file.suffix in (".so", ".dylib", ".dll"))
        command = next(file for file in files if file.name in ("chronospline", "chronospline.exe"))
        if version == "editable":
            shutil.copy(library, Path(__file__).with_name("chronospline"))
        else:
            build_data["force_include"][str(library)] = f"chronospline/{library.name}"
        build_data["shared_scripts"][str(command)] = command.name
        # Nothing links against Python, so one wheel serves all its versions.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")


def built_files(root: str) -> list[Path]:
    """Builds the crate. Cargo tells where its files are, so CARGO_TARGET_DIR is honoured."""
    cargo = shutil.which("cargo")
    if cargo is None:
        raise RuntimeError("building Chronospline needs cargo; https://rustup.rs installs it")
    command = [cargo, "build", "--release", "--locked", "--message-format=json-render-diagnostics"]
    output = subprocess.run(command, cwd=root, stdout=subprocess.PIPE, check=True).stdout
    return [
        Path(file)
        for message in map(json.loads, output.splitlines())
        if message["reason"] == "compiler-artifact" and message["target"]["name"] == "chronospline"
        for file in message["filenames"]
    ]
