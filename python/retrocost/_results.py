"""Results: the folder that the command would save, held in memory and shown as pandas objects."""

from __future__ import annotations

import functools
import html
import io
import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ._calls import MANIFEST, checked, read_folder, scratch
from ._engine import ask
from ._messages import InputError
from ._names import PART_SEPARATOR, Names
from ._views import read_table, snake_case, state_parts, view

if TYPE_CHECKING:
    from ._problem import Problem

StrPath = str | os.PathLike[str]

_RESULT = "result.json"
_FORWARD = "forward.json"
_REPORT = "report.html"
_CHARTS_BEGIN = b'<script id="charting" type="text/plain">'
_CHARTS_END = b"</script>"


class Result:
    """Each field of the command's JSON is an attribute, in snake case, and so is each table of its folder."""

    status: str
    warnings: list[str]

    _document = _RESULT

    def __init__(self, files: Mapping[str, bytes], text: str, names: Names | None = None) -> None:
        self._files = {
            name: _without_charts(content) if name == _REPORT else content for name, content in files.items()
        }
        self._text = text
        self._names = names or Names()

    @functools.cached_property
    def json(self) -> dict[str, Any]:
        """The document that the command prints with `--json`."""
        return dict(json.loads(self._files[self._document]))

    @property
    def report(self) -> str | None:
        """The page for people, if this kind of result has one."""
        return _with_charts(self._files[_REPORT]).decode() if _REPORT in self._files else None

    def table(self, name: str) -> pd.DataFrame:
        """Any table of the folder, such as "changes" or "certificate/prices"."""
        return read_table(self._files[f"{name}.csv"], self._names)

    def save(self, folder: StrPath) -> None:
        """Writes the folder as `--out` does: whole or not at all, and over nothing but an earlier result."""
        with scratch(self._whole_files()) as source:
            checked(ask({"do": "copy", "source": str(source), "target": _absolute(folder)}))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "json":
            raise AttributeError(name)
        fields, tables = self._fields(), self._tables()
        # A table has more columns than its list in the JSON, and is never cut short.
        if name in tables and not isinstance(fields.get(name), dict):
            return self.table(tables[name])
        if name in fields:
            return view(name, fields[name], self._names, self.json.get("parameters", ()))
        raise AttributeError(f"this result has no {name!r}. It has {', '.join(sorted({*fields, *tables}))}.")

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._fields(), *self._tables()})

    def __repr__(self) -> str:
        return self._text.rstrip("\n")

    def _repr_html_(self) -> str | None:
        if (report := self.report) is None:
            return None
        style = "width: 100%; height: 80vh; border: 0; background: white"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(report)}"></iframe>'

    def _fields(self) -> dict[str, Any]:
        return {snake_case(key): value for key, value in self.json.items()}

    def _tables(self) -> dict[str, str]:
        stems = [name.removesuffix(".csv") for name in self._files if name.endswith(".csv") and "/" not in name]
        return {snake_case(stem): stem for stem in stems}

    def _whole_files(self) -> dict[str, bytes]:
        return {name: _with_charts(content) if name == _REPORT else content for name, content in self._files.items()}


class _Finding(Result):
    """A result that has new costs, and that can be checked."""

    parameters: pd.DataFrame
    solve_seconds: float

    @property
    def problem(self) -> Problem:
        """The problem with the costs that were found."""
        from ._problem import Problem

        if MANIFEST not in self._files:
            raise InputError(f"there are no new costs, since the status is {self.status!r}.")
        return Problem._of_result(self._files, self._names)

    def verify(self) -> Verdict:
        """Checks the result as `retrocost verify` checks its folder."""
        with scratch(self._whole_files()) as folder:
            return verify(folder)


class Answer(_Finding):
    """What `solve` found. The status is optimal, truncated, stopped or infeasible, or in `solve_many` failed."""

    distance: float | None
    lower_bound: float
    upper_bound: float | None
    old_loss: float | None
    loss: float | None
    flat: bool
    changes: pd.DataFrame
    history: pd.DataFrame
    cases: pd.DataFrame
    draws: pd.DataFrame
    held_out_loss: float | None

    error: BaseException | None = None
    """Why `solve_many` has no answer for this problem."""

    @property
    def exceptions(self) -> pd.DataFrame:
        """Where the policy or plan still loses under the new costs, the largest first. Empty if nowhere."""
        return self.table("losses") if "losses.csv" in self._files else pd.DataFrame({"loss": pd.Series(dtype=float)})

    @property
    def spreads(self) -> pd.DataFrame:
        """With draws: the median and the 95% range of the distance, the losses and each parameter."""
        figures = dict(self.json["spreads"]) if "spreads" in self.json else {}
        parameters = figures.pop("parameters", {})
        rows = [(snake_case(name), spread) for name, spread in figures.items() if spread] + list(parameters.items())
        names = [name for name, _ in rows]
        return pd.DataFrame([spread for _, spread in rows], index=names, columns=["median", "from", "to"], dtype=float)

    @classmethod
    def _failed(cls, error: BaseException) -> Answer:
        status = "stopped" if isinstance(error, KeyboardInterrupt) else "failed"
        figures = dict.fromkeys(["distance", "upperBound", "oldLoss", "loss"])
        document: dict[str, Any] = {"status": status, "lowerBound": 0.0, **figures, "parameters": {}, "warnings": []}
        answer = cls({_RESULT: json.dumps(document).encode()}, f"There is no answer: {error}")
        answer.error = error
        return answer

    def _whole_files(self) -> dict[str, bytes]:
        if self.error is not None:
            raise InputError(f"there is no answer to save or check: {self.error}")
        return super()._whole_files()


class Fit(_Finding):
    """What `fit` found. The status is optimal, stopped, unidentified or unbounded."""

    log_likelihood: float
    covariance: pd.DataFrame
    types: pd.DataFrame
    shares: pd.DataFrame

    @property
    def noise(self) -> pd.Series[float]:
        """The scale of the noise, with its standard error if it was fitted."""
        figures = {snake_case(key): value for key, value in self.json["noise"].items()}
        return pd.Series(figures, name="noise", dtype=float)


class Forward(Result):
    """What `forward` found. The status is optimal, stopped, infeasible or unbounded."""

    objective: float | None
    policy_is_optimal: bool | None
    shares: pd.Series[float]
    share_errors: pd.Series[float]
    losses: pd.DataFrame

    _document = _FORWARD

    @property
    def values(self) -> pd.Series[float]:
        """Each state's optimal value in the first period. A state that has parts is indexed by them."""
        values: pd.Series[float] = self.__getattr__("values")
        states = [state.split(PART_SEPARATOR) for state in self.json["values"]]
        parts = state_parts(pd.read_csv(io.BytesIO(self._files["values.csv"]), dtype=object, na_filter=False))
        if len(parts) < 2 or any(len(state) != len(parts) for state in states):
            return values
        levels = [
            self._names.restore(part, texts) for part, texts in zip(parts, zip(*states, strict=True), strict=True)
        ]
        return values.set_axis(pd.MultiIndex.from_arrays(levels, names=parts))


class Verdict:
    """What `verify` found. It is true if the result is sound."""

    def __init__(self, document: Mapping[str, Any], text: str) -> None:
        self.json = dict(document)
        self.verified: bool = document["verified"]
        self.tolerance: float | None = document["tolerance"]
        self.faults: list[str] = document["faults"]
        self.checked: list[str] = document["checked"]
        self.unchecked: list[str] = document["unchecked"]
        self._text = text

    def __bool__(self) -> bool:
        return self.verified

    def __repr__(self) -> str:
        return self._text.rstrip("\n")


def verify(result: Answer | Fit | StrPath) -> Verdict:
    """Checks an answer against its proof, or a fit against its log. It takes the result or its folder."""
    if isinstance(result, _Finding):
        return result.verify()
    reply = checked(ask({"do": "run", "arguments": ["verify", _absolute(result)]}))
    return Verdict(json.loads(reply.json), reply.text)


def load(folder: StrPath) -> Answer | Fit | Forward:
    """Reads a folder that `save` or `--out` wrote. It takes the folder's word: `verify` checks that."""
    path = Path(folder).expanduser()
    if (path / _FORWARD).is_file():
        kind: type[Answer | Fit | Forward] = Forward
    elif (path / _RESULT).is_file():
        kind = Fit if "logLikelihood" in _read_document(path / _RESULT) else Answer
    else:
        raise InputError(f"{folder}: this is no saved result, since it holds neither {_RESULT} nor {_FORWARD}.")
    status = _read_document(path / kind._document)["status"]
    files = read_folder(path)
    return kind(files, f"{_finding_in(files.get(_REPORT, b''))}Status: {status}.")


def _read_document(path: Path) -> dict[str, Any]:
    try:
        document = json.loads(path.read_bytes())
    except ValueError as fault:
        raise InputError(f"{path}: this is damaged: {fault}.") from None
    if not isinstance(document, dict) or "status" not in document:
        raise InputError(f"{path}: this is no result of Retrocost's, since it has no status.")
    return document


def _finding_in(report: bytes) -> str:
    """A folder does not keep the terminal's text, but its report opens with the same sentences."""
    opening = re.search(rb'<h1[^>]*>(.*?)</h1>\s*<p class="lead">(.*?)</p>', report, re.DOTALL)
    return "" if opening is None else html.unescape(b" ".join(opening.groups()).decode()).strip() + "\n"


def _absolute(path: StrPath) -> str:
    if not os.fspath(path):
        raise InputError("the folder has no name.")
    return str(Path(path).expanduser().absolute())


def _without_charts(report: bytes) -> bytes:
    """Nearly all of a report is the library of charts, which a thousand answers need not each hold."""
    start = report.find(_CHARTS_BEGIN)
    end = report.find(_CHARTS_END, start)
    return report if start < 0 else report[: start + len(_CHARTS_BEGIN)] + report[end:]


def _with_charts(report: bytes) -> bytes:
    return report.replace(_CHARTS_BEGIN, _CHARTS_BEGIN + _chart_script(), 1)


@functools.cache
def _chart_script() -> bytes:
    return checked(ask({"do": "charts"})).text.encode()
