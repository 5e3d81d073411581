"""Builds the engine into the wheel: the command, with all that it needs of .NET, for this platform alone."""

from __future__ import annotations

import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_NO_SDK = (
    "Building Retrocost from its source needs the .NET 10 SDK, and {cause}. Install it from "
    "https://dotnet.microsoft.com/download, or install a wheel that was built elsewhere, which needs no .NET."
)

_SYSTEMS = {"linux": "linux", "darwin": "osx", "win32": "win"}
_PROCESSORS = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "arm64": "arm64"}

_PLATFORM_TAGS = {
    "linux-x64": "manylinux_2_28_x86_64",
    "linux-arm64": "manylinux_2_28_aarch64",
    "osx-x64": "macosx_14_0_x86_64",
    "osx-arm64": "macosx_14_0_arm64",
    "win-x64": "win_amd64",
}


class EngineHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        runtime = _runtime()
        dotnet = _find_sdk(self.root)
        self._scratch = tempfile.TemporaryDirectory(prefix="retrocost-build-")
        is_editable = version == "editable"
        engine = Path(self.root, "python/retrocost/engine") if is_editable else Path(self._scratch.name, "engine")
        _publish(dotnet, Path(self.root), runtime, Path(self._scratch.name, "work"), engine)
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{_PLATFORM_TAGS[runtime]}"
        if not is_editable:
            build_data["force_include"][str(engine)] = "retrocost/engine"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()


def _runtime() -> str:
    runtime = f"{_SYSTEMS.get(sys.platform)}-{_PROCESSORS.get(platform.machine().lower())}"
    if runtime not in _PLATFORM_TAGS:
        sys.exit(f"Retrocost runs on {', '.join(_PLATFORM_TAGS)}, but this is {sys.platform} on {platform.machine()}.")
    return runtime


def _find_sdk(root: str) -> str:
    dotnet = shutil.which("dotnet")
    if dotnet is None:
        sys.exit(_NO_SDK.format(cause="there is no `dotnet` on the PATH"))
    # In the repository this fails unless an SDK meets global.json.
    if subprocess.run([dotnet, "--version"], cwd=root, capture_output=True).returncode != 0:
        sys.exit(_NO_SDK.format(cause=f"{dotnet} has no such SDK"))
    return dotnet


def _publish(dotnet: str, root: Path, runtime: str, work: Path, engine: Path) -> None:
    shutil.rmtree(engine, ignore_errors=True)
    command = [
        dotnet,
        "publish",
        "src/Retrocost.Cli",
        "--runtime",
        runtime,
        "--output",
        str(engine),
        "-p:ForWheel=true",
    ]
    # Its own folder for the intermediate files leaves those of an ordinary build alone.
    command += [
        "--artifacts-path",
        str(work),
        "--disable-build-servers",
        "--verbosity",
        "quiet",
        "-p:RunAnalyzers=false",
    ]
    quiet = {"DOTNET_NOLOGO": "1", "DOTNET_CLI_TELEMETRY_OPTOUT": "1"}
    if subprocess.run(command, cwd=root, env=os.environ | quiet).returncode != 0:
        sys.exit("The engine could not be built. What `dotnet publish` said stands above.")

    for notice in Path(dotnet).resolve().parent.glob("*.txt"):
        shutil.copy(notice, engine / f"dotnet-{notice.name}")
    for other in (engine / "runtimes").iterdir():
        if other.name != runtime:
            shutil.rmtree(other)
    for path in engine.iterdir():
        is_for_debuggers = re.search(r"\.(pdb|xml)$|createdump|mscordaccore|mscordbi|coreclrtraceptprovider", path.name)
        if is_for_debuggers:
            path.unlink()
