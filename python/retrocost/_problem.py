"""A problem, and the commands that it can be given to."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from ._calls import (
    MANIFEST,
    Call,
    Outcome,
    Value,
    checked,
    command_flags,
    prepare,
    read_folder,
    setting_flags,
    warnings_of,
)
from ._engine import Interruption, ask
from ._messages import Translator, warn
from ._names import Names
from ._results import Answer, Fit, Forward, Result, StrPath
from ._tables import Table, of_file

_Result = TypeVar("_Result", bound=Result)


class Problem:
    """A model, with the policy, plan or log that is to be explained.

    It is read from a path, as by the command line, or made of settings, or both; the settings win. They are the
    command's own, in snake case: `retrocost solve --help` lists them. A table is a path, a pandas or Polars frame, a
    Series, a dict, an array, or a list of SciPy matrices. A `model` may be one of PuLP or Pyomo.

    A problem copies what it is given and never changes, so it may be shared by threads, pickled and sent elsewhere.
    """

    def __init__(self, path: StrPath | None = None, **settings: Any) -> None:
        if not isinstance(path, (str, os.PathLike, type(None))):
            raise TypeError("only a path may come first. Name the other arguments, as in Problem(transitions=P).")
        self._base: Table | None = None
        self._settings = prepare(settings, setting_flags())
        if path is not None:
            self._base, stated = _read(Path(path).expanduser(), replaced=settings)
            self._settings = stated | self._settings

    def replace(self, **settings: Any) -> Problem:
        """The same problem with other settings or tables. None takes one away."""
        other = copy.copy(self)
        kept = {keyword: value for keyword, value in self._settings.items() if keyword not in settings}
        other._settings = kept | prepare(settings, setting_flags())
        return other

    def solve(self, **options: Any) -> Answer:
        """Finds the nearest costs under which the policy or plan is optimal.

        The options are the flags of `retrocost solve`, such as `within`, `tolerance` or `time_limit`. Ctrl-C returns
        the best answer so far.
        """
        return self._run(Answer, "solve", options)

    def fit(self, **options: Any) -> Fit:
        """Estimates the parameters under which the log is most likely. The options are those of `retrocost fit`."""
        return self._run(Fit, "fit", options)

    def forward(self, **options: Any) -> Forward:
        """Solves the problem as it stands, or asks what if. The options are those of `retrocost forward`."""
        return self._run(Forward, "forward", options)

    def export(self, path: StrPath, **options: Any) -> None:
        """Writes the inverse problem of the first `horizon` periods as MPS, for any other solver."""
        self._outcome("export", options, target=Path(path).expanduser().absolute())

    def __repr__(self) -> str:
        base = [] if self._base is None else [repr(self._base.name)]
        settings = [f"{keyword}={_shown(value)}" for keyword, value in self._settings.items()]
        return f"Problem({', '.join(base + settings)})"

    @classmethod
    def _of_result(cls, files: Mapping[str, bytes], names: Names) -> Problem:
        problem = cls()
        problem._base = _saved(files, names)
        return problem

    def _call(self, command: str, options: Mapping[str, Value]) -> Call:
        return Call(command, self._base, {**self._settings, **options})

    def _outcome(self, command: str, options: Mapping[str, Any], target: Path | None = None) -> Outcome:
        outcome = self._call(command, prepare(options, command_flags(command))).run(Interruption(), target)
        warn(outcome.warnings)
        return outcome

    def _run(self, kind: type[_Result], command: str, options: Mapping[str, Any]) -> _Result:
        outcome = self._outcome(command, options)
        return kind(outcome.files, outcome.text, outcome.names)


def solve(problem: Problem | StrPath, **options: Any) -> Answer:
    """`Problem.solve`, for a problem or its path."""
    return as_problem(problem).solve(**options)


def fit(problem: Problem | StrPath, **options: Any) -> Fit:
    """`Problem.fit`, for a problem or its path."""
    return as_problem(problem).fit(**options)


def forward(problem: Problem | StrPath, **options: Any) -> Forward:
    """`Problem.forward`, for a problem or its path."""
    return as_problem(problem).forward(**options)


def export(problem: Problem | StrPath, path: StrPath, **options: Any) -> None:
    """`Problem.export`, for a problem or its path."""
    as_problem(problem).export(path, **options)


def as_problem(problem: Problem | StrPath) -> Problem:
    return problem if isinstance(problem, Problem) else Problem(problem)


def _read(path: Path, replaced: Iterable[str]) -> tuple[Table | None, dict[str, Value]]:
    """Copies what the engine says that the problem is made of. A manifest is no more than its settings."""
    flags = setting_flags()
    keys = [flags[keyword].setting for keyword in replaced]
    reply = checked(ask({"do": "locate", "path": str(path), "replaced": keys, "folder": os.getcwd()}))
    main = Path(reply.data["path"])
    if main.name == MANIFEST and _is_result(main.parent):
        return _saved(read_folder(main.parent), Names()), {}

    stated = reply.data["settings"]
    settings: dict[str, Value] = {}
    for keyword, flag in flags.items():
        if flag.setting in stated and flag.setting not in keys:
            text = stated[flag.setting]
            settings[keyword] = of_file(keyword, Path(text)) if flag.value == "FILE" else (text,)
    if not main.suffix.lower().startswith(".json"):
        return of_file("path", main), settings
    warn(warnings_of(reply, Translator({})))
    return None, settings


def _is_result(folder: Path) -> bool:
    return (folder / "result.json").is_file() and (folder / "input" / MANIFEST).is_file()


def _saved(files: Mapping[str, bytes], names: Names) -> Table:
    """A result's folder is kept whole, since a what-if needs the estimates and the log beside the problem."""
    kept = {f"saved/{name}": content for name, content in files.items() if not name.endswith(".html")}
    return Table("saved", kept, names=names)


def _shown(value: Value) -> str:
    if not isinstance(value, Table):
        return repr(value[0] if len(value) == 1 else list(value))
    return repr(value.name) if value.origin is None else "..."
