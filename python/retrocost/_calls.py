"""Turns keywords into the flags of a command, and runs it in a scratch folder that holds the problem's files."""

from __future__ import annotations

import contextlib
import datetime
import difflib
import functools
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._engine import Interruption, Reply, ask
from ._messages import EngineError, InputError, Origin, RetrocostWarning, Translator, warn
from ._names import Names, spell
from ._tables import Table, table_of

MANIFEST = "problem.json"

_BAD_INPUT = 2

# A keyword's value, ready for the engine: a table, or the words that follow its flag.
Value = Table | tuple[str, ...]


@dataclass(frozen=True)
class Flag:
    """A flag as the engine declares it."""

    flag: str
    setting: str | None
    value: str | None
    repeats: bool

    @property
    def keyword(self) -> str:
        return self.flag.removeprefix("--").replace("-", "_")

    def prepare(self, given: Any) -> Value:
        if self.value == "FILE":
            return table_of(self.keyword, given)
        if isinstance(given, (Mapping, pd.Series)):
            words = [f"{spell(name)}={_word(value)}" for name, value in given.items()]
        elif self.repeats and _is_several(given) and self.keyword != "axes":
            words = [_word(value) for value in given]
        else:
            words = [_word(given)]
        return tuple(words) if self.repeats else (",".join(words),)


@functools.cache
def _all_flags() -> dict[str, dict[str, Flag]]:
    declared = checked(ask({"do": "flags"})).data
    flags = {command: [Flag(**flag) for flag in own] for command, own in declared.items()}
    return {command: {flag.keyword: flag for flag in own} for command, own in flags.items()}


def command_flags(command: str) -> dict[str, Flag]:
    """By keyword. A result has its JSON and its `save`, so those two flags are the package's own."""
    return {keyword: flag for keyword, flag in _all_flags()[command].items() if keyword not in ("json", "out")}


def setting_flags() -> dict[str, Flag]:
    return {keyword: flag for keyword, flag in command_flags("solve").items() if flag.setting is not None}


def prepare(given: Mapping[str, Any], flags: Mapping[str, Flag]) -> dict[str, Value]:
    """Copies the values of keywords. One that is None is not given."""
    for keyword in given:
        if keyword not in flags:
            raise InputError(f"{keyword}: there is no such argument. {_advice(keyword, flags)}")
    return {keyword: flags[keyword].prepare(value) for keyword, value in given.items() if value is not None}


def checked(reply: Reply, translator: Translator | None = None) -> Reply:
    """Raises the errors of a reply, after the warnings, which often explain them."""
    translator = translator or Translator({})
    if reply.code == _BAD_INPUT:
        warn(warnings_of(reply, translator))
        raise InputError("\n".join(translator.error(**error) for error in reply.errors))
    if reply.code != 0 and not reply.text:
        raise KeyboardInterrupt if reply.was_interrupted else EngineError("\n".join(reply.why_stopped))
    return reply


def warnings_of(reply: Reply, translator: Translator) -> list[RetrocostWarning]:
    return [RetrocostWarning(translator.message(warning["message"]), warning["code"]) for warning in reply.warnings]


@dataclass(frozen=True)
class Outcome:
    """What a command printed, saved and warned of."""

    text: str
    files: dict[str, bytes]
    warnings: list[RetrocostWarning]
    names: Names


@dataclass(frozen=True)
class Call:
    """A command with all that it reads, so that it runs on any machine."""

    command: str
    base: Table | None
    values: Mapping[str, Value]

    def run(self, interruption: Interruption, target: Path | None = None) -> Outcome:
        """The target is the file that an export writes."""
        base = self.base or Table(MANIFEST, {MANIFEST: b"{}"}, Origin(""))
        tables = {"problem": base} | {key: value for key, value in self.values.items() if isinstance(value, Table)}
        paths, files = _arrange(tables)
        ending = [] if target is None else [str(target)]
        arguments = [self.command, paths["problem"], *self._flags(paths), *ending]
        translator = Translator({paths[key]: table.origin for key, table in tables.items() if table.origin})
        with scratch(files) as folder:
            reply = checked(ask({"do": "run", "arguments": arguments, "folder": str(folder)}, interruption), translator)
        names = Names(table.names for table in tables.values())
        return Outcome(reply.text, _whole(reply.pieces), warnings_of(reply, translator), names)

    def _flags(self, paths: Mapping[str, str]) -> Iterator[str]:
        flags = command_flags(self.command)
        for keyword, value in self.values.items():
            for word in (paths[keyword],) if isinstance(value, Table) else value:
                yield from (flags[keyword].flag, word)
            if isinstance(value, Table) and value.axes and "axes" not in self.values:
                yield from ("--axes", value.axes)


@contextlib.contextmanager
def scratch(files: Mapping[str, bytes]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="retrocost-") as folder:
        for name, content in files.items():
            path = Path(folder, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        yield Path(folder).absolute()


def read_folder(folder: Path) -> dict[str, bytes]:
    """The files of a result, by their paths within its folder."""
    paths = (path for path in folder.rglob("[!.]*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _whole(pieces: Mapping[str, list[bytes]]) -> dict[str, bytes]:
    """Most tables are there twice, as they were read and beside the new costs, and are kept once."""
    files = {name: b"".join(own) for name, own in pieces.items()}
    for name, content in files.items():
        if files.get(f"input/{name}") == content:
            files[name] = files[f"input/{name}"]
    return files


def _arrange(tables: Mapping[str, Table]) -> tuple[dict[str, str], dict[str, bytes]]:
    """Each table's path, and all the files. A file keeps its bare name for messages, unless that is taken."""
    paths: dict[str, str] = {}
    files: dict[str, bytes] = {}
    for key, table in tables.items():
        taken = {*tables, *(name.casefold() for name in files)}
        prefix = f"{key}/" if any(name.casefold() in taken for name in table.files) else ""
        paths[key] = prefix + table.name
        files |= {prefix + name: content for name, content in table.files.items()}
    return paths, files


def _is_several(value: Any) -> bool:
    return isinstance(value, (list, tuple, set, range, np.ndarray, pd.Index))


def _word(value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        return str(value.total_seconds())
    return ",".join(map(spell, value)) if _is_several(value) else spell(value)


def _advice(keyword: str, known: Iterable[str]) -> str:
    if keyword == "out":
        return "Call the result's save method."
    if commands := [command for command in _all_flags() if keyword in command_flags(command)]:
        return f"Give it to {' or '.join(commands)}."
    nearest = difflib.get_close_matches(keyword.lower(), list(known), n=1)
    return f"Did you mean {nearest[0]!r}?" if nearest else "`retrocost solve --help` lists them."
