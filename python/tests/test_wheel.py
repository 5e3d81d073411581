"""The installed package: its command, its types, and an engine that needs neither .NET nor ICU."""

import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import retrocost as rc

pytestmark = pytest.mark.skipif("RETROCOST_ENGINE" in os.environ, reason="The engine is not the wheel's.")


def run(*arguments, **environment):
    command = [Path(sysconfig.get_path("scripts"), "retrocost"), *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def test_the_package_is_typed():
    assert (Path(rc.__file__).parent / "py.typed").is_file()


def test_the_command_passes_on_its_exit_code(forest_folder, distance):
    assert json.loads(run("solve", forest_folder, "--json", "--engine", "highs").stdout)["distance"] == distance
    refused = run("solve", forest_folder, "--discount", "7")
    assert (refused.returncode, refused.stdout) == (2, "")


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux may lack ICU.")
def test_the_engine_needs_neither_dotnet_nor_icu(forest_folder, tmp_path, distance):
    # A library that cannot be loaded hides the system's own.
    for library in ("libicuuc.so", "libicui18n.so"):
        for ending in ("", *(f".{version}" for version in range(50, 100))):
            (tmp_path / f"{library}{ending}").touch()
    for table in forest_folder.glob("*.csv"):
        table.write_text(table.read_text().replace("old", "größer"), encoding="utf-8")

    bare = {"PATH": "", "DOTNET_ROOT": str(tmp_path), "LD_LIBRARY_PATH": str(tmp_path)}
    assert (
        json.loads(run("solve", forest_folder, "--json", "--out", tmp_path / "a", **bare).stdout)["distance"]
        == distance
    )
    assert run("verify", tmp_path / "a", **bare).returncode == 0
