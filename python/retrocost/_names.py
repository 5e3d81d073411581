"""The engine knows every name as text. This remembers what each was, so that it comes back as it went in."""

from __future__ import annotations

import datetime
import enum
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

PART_SEPARATOR = "|"

_WHOLE = re.compile(r"0|-?[1-9][0-9]*")

# The columns of results that hold the same kind of name as a column of the input.
_SAME_AS = {"given": "action", "better": "action", "rival": "action"}


def spell(name: object) -> str:
    """The text by which the engine knows a name."""
    if isinstance(name, enum.Enum):
        return name.name
    if isinstance(name, tuple):
        return PART_SEPARATOR.join(map(spell, name))
    if isinstance(name, datetime.datetime) and name.time() == datetime.time():
        return name.date().isoformat()
    return str(name)


@dataclass
class _Column:
    """The names of one column that `_guess` would not give back, and one that shows the type of its periods."""

    unusual: dict[str, Hashable] = field(default_factory=dict)
    date: pd.Period | datetime.date | None = None
    has_floats: bool = False

    def restore(self, text: str) -> Hashable:
        if text in self.unusual:
            return self.unusual[text]
        try:
            if self.date is not None:
                return self._date_like(text, self.date)
            return float(text) if self.has_floats else _guess(text)
        except ValueError:
            return text

    def _date_like(self, text: str, example: pd.Period | datetime.date) -> Hashable:
        """The engine calls a date by its month, quarter or year, and goes on past the last one given."""
        if isinstance(example, pd.Period):
            return pd.Period(text, freq=example.freqstr)
        period = pd.Period(text)
        is_last_day = pd.Timestamp(example).is_month_end
        day = period.end_time.normalize() if is_last_day else period.start_time
        return day if isinstance(example, datetime.datetime) else day.date()


class Names:
    """The names of a problem's tables, by the header of their column."""

    def __init__(self, parts: Iterable[Names] = ()) -> None:
        self._columns: dict[str, _Column] = {}
        for part in parts:
            for header, other in part._columns.items():
                column = self._column(header)
                column.unusual.update(other.unusual)
                column.date = column.date or other.date
                column.has_floats |= other.has_floats

    def note(self, header: str, texts: Sequence[str] = (), names: Sequence[Hashable] = ()) -> None:
        """Remembers a column's distinct names with their texts. Whole numbers need only the header."""
        column = self._column(header)
        for text, name in zip(texts, names, strict=True):
            if isinstance(name, (pd.Period, datetime.date)):
                column.date = name
            is_usual = type(name) is str and not (text[-1:].isdigit() and _WHOLE.fullmatch(text))
            if not is_usual:
                column.unusual[text] = name

    def note_floats(self, header: str) -> None:
        self._column(header).has_floats = True

    def has_text(self, header: str) -> bool:
        """Whether the input had a column of this header whose names could be mistaken for numbers."""
        column = self._columns.get(_key(header))
        return column is not None and bool(column.unusual)

    def restore(self, header: str, texts: Iterable[str | None]) -> list[Any]:
        """The names for a column of a result."""
        cells = list(texts)
        distinct = {text for text in cells if text}
        column = self._columns.get(_key(header)) or self._under_other_header(header, distinct)
        names = {text: column.restore(text) for text in distinct}
        return [names[text] if text else None for text in cells]

    def _column(self, header: str) -> _Column:
        return self._columns.setdefault(_key(header), _Column())

    def _under_other_header(self, header: str, texts: set[str]) -> _Column:
        """The engine takes many headers for each column, so the input's may be another than the result's."""
        for column in self._columns.values():
            fits = column.date is not None if header == "period" else texts <= column.unusual.keys()
            if fits:
                return column
        return _Column()


def _key(header: str) -> str:
    word = header.lower().removeprefix("next_")
    return _SAME_AS.get(word, word)


def _guess(text: str) -> Hashable:
    return int(text) if _WHOLE.fullmatch(text) else text
