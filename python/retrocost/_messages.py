"""Errors and warnings, and the engine's messages in a Python user's terms."""

from __future__ import annotations

import inspect
import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

# A frame's header is the engine's line 1.
_FIRST_ROW_LINE = 2
_LINES = re.compile(r"\b(?P<word>lines?) (?P<first>\d+)(?: and (?P<second>\d+))?")
_FLAG = re.compile(
    r"""(?<![\w'-])--(?P<name>[a-z]+(?:-[a-z]+)*)\b
    (?:\ (?: (?P<number>\d+(?:\.\d+)?(?![\w%]|\.\d)) | (?P<word>[\d.]+%|\w+(?:[=,]\w+)+|least\b|time\b) ))?""",
    re.VERBOSE,
)


class InputError(ValueError):
    """The input cannot be used. Each line of the message names an argument or a file, the cause and what to do."""


class EngineError(RuntimeError):
    """The engine could not start, or it died. The next call starts another."""


class RetrocostWarning(UserWarning):
    """Something that the analyst should know. Its `code` stays the same when the wording changes."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


def warn(noticed: Iterable[RetrocostWarning]) -> None:
    """Issues the warnings at the line that called the package."""
    package = Path(__file__).parent
    level = 1
    frame = inspect.currentframe()
    while frame is not None and Path(frame.f_code.co_filename).parent == package:
        frame = frame.f_back
        level += 1
    for warning in noticed:
        warnings.warn(RetrocostWarning(str(warning), warning.code), stacklevel=level)


@dataclass(frozen=True)
class Origin:
    """What a file that was made for the engine stands for: an argument, and the labels of its rows if it has any."""

    argument: str
    labels: pd.Index[Any] | None = None

    def label(self, line: int) -> str | None:
        row = line - _FIRST_ROW_LINE
        if self.labels is None or not 0 <= row < len(self.labels):
            return None
        return repr(_plain(self.labels[row]))


class Translator:
    """Turns the names of made files into arguments, their lines into labels of rows, and flags into keywords."""

    def __init__(self, origins: Mapping[str, Origin]) -> None:
        self._origins = origins
        files = "|".join(map(re.escape, origins)) or "(?!)"
        self._place = re.compile(rf"(?<![\w./])(?P<file>{files})(?:\[\w*\])?(?::(?P<line>\d+))?(?P<colon>: )?")

    def error(self, file: str | None, line: int, message: str) -> str:
        place = f"{file}:{line}" if line > 0 else file
        return self.message(message if file is None else f"{place}: {message}")

    def message(self, text: str) -> str:
        text = _LINES.sub(self._rows, text)
        text = self._place.sub(self._argument, text)
        return _FLAG.sub(_keyword, text)

    def _rows(self, lines: re.Match[str]) -> str:
        """A line that a message mentions belongs to the file that it named last."""
        places = list(self._place.finditer(lines.string, 0, lines.start()))
        if not places:
            return lines[0]
        origin = self._origins[places[-1]["file"]]
        labels = [origin.label(int(line)) for line in (lines["first"], lines["second"]) if line]
        if None in labels:
            return lines[0]
        return f"{lines['word'].replace('line', 'row')} {' and '.join(map(str, labels))}"

    def _argument(self, place: re.Match[str]) -> str:
        origin = self._origins[place["file"]]
        if not origin.argument:
            return "" if place["colon"] else "the problem"
        label = origin.label(int(place["line"] or 0))
        row = "" if label is None else f", row {label}"
        return f"{origin.argument}{row}{place['colon'] or ''}"


def _plain(label: object) -> object:
    if isinstance(label, tuple):
        return tuple(map(_plain, label))
    return label.item() if isinstance(label, np.generic) else label


def _keyword(flag: re.Match[str]) -> str:
    name = flag["name"].replace("-", "_")
    if flag["number"]:
        return f"{name}={flag['number']}"
    if flag["word"]:
        return f'{name}="{flag["word"]}"'
    opens_message = flag.start() == 0
    return name if opens_message else f"`{name}`"
