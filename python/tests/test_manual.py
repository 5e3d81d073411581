"""Runs the Python of the manual. A block marked `output` is all that the block before it prints."""

import doctest
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "docs/python.md"]
BLOCK = re.compile(r"^```(\w*)[^\n]*\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_shows_what_really_happens(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    assert "python" in dict(blocks)

    variables = {"__name__": "__main__"}
    printed = ""
    for kind, body in blocks:
        if kind == "python":
            exec(compile(body, page.name, "exec"), variables)
            printed = capsys.readouterr().out
        elif kind == "output":
            is_same = doctest.OutputChecker().check_output(
                body, printed, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            )
            assert is_same, printed
