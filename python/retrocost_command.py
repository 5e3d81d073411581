"""The `retrocost` command. It stands outside the package, so that it starts without loading pandas."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
from pathlib import Path


def executable() -> Path:
    """The engine that the wheel carries, or the build that RETROCOST_ENGINE names."""
    if named := os.environ.get("RETROCOST_ENGINE"):
        return Path(named).absolute()
    name = "Retrocost.Cli.exe" if sys.platform == "win32" else "Retrocost.Cli"
    return Path(__file__).absolute().parent / "retrocost" / "engine" / name


def main() -> int:
    command = [str(executable()), *sys.argv[1:]]
    if sys.platform != "win32":
        os.execv(command[0], command)

    # Windows cannot replace a process. The engine hears Ctrl-C itself, and needs time to print what it has.
    signal.signal(signal.SIGINT, lambda _number, _frame: None)
    return subprocess.call(command)
