"""Shows the JSON fields and the tables of a result as pandas objects, whatever they are."""

from __future__ import annotations

import io
import re
from collections.abc import Collection, Iterable, Mapping
from types import SimpleNamespace
from typing import Any

import pandas as pd

from ._names import PART_SEPARATOR, Names

# These columns hold names even where those look like numbers, and the next ones amounts even where those are whole.
_NAME_COLUMNS = frozenset(
    ["period", "state", "action", "next_state", "name", "parameter", "case", "unit", "given", "better", "rival"]
)
_AMOUNT_COLUMNS = frozenset(["old", "new", "change", "share", "value", "price", "loss", "occupancy", "probability"])

# What the keys of a JSON object are, where its own name does not say.
_KEYS_ARE = {"values": "state", "shares": "action", "share_errors": "action", "covariance": "parameter"}

# The apostrophe that keeps a spreadsheet from taking a name for a formula.
_TEXT_MARK = re.compile(r"^'(?='*(?:[\t\r]|\s*[=+\-@＝＋－＠]))(?!'*[+-]?[0-9.]+(?:[eE][+-]?[0-9]+)?$)")


def snake_case(word: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|-", "_", word).lower()


def read_table(content: bytes, names: Names) -> pd.DataFrame:
    cells = pd.read_csv(io.BytesIO(content), dtype=object, na_filter=False)
    places = {*_NAME_COLUMNS, *_before_state(cells), *state_parts(cells)}
    columns = {}
    for header, texts in cells.items():
        is_names = header in places or names.has_text(str(header))
        columns[header] = _names(str(header), texts, names) if is_names else _values(str(header), texts)
    return pd.DataFrame(columns)


def state_parts(table: pd.DataFrame) -> list[str]:
    """The columns after `state` that hold its parts, in a table of text."""
    if "state" not in table or table.empty:
        return []
    row = table.iloc[int(table["state"].str.count(re.escape(PART_SEPARATOR)).argmax())]
    parts = row["state"].split(PART_SEPARATOR)
    after = list(table.columns[len(_before_state(table)) + 1 :])[: len(parts)]
    return after if [row[header] for header in after] == parts else []


def view(field: str, value: Any, names: Names, parameters: Collection[str]) -> Any:
    """A list of objects or an object of objects is a data frame, and an object of numbers a Series."""
    if isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
        return _frame(value, names, parameters)
    if not isinstance(value, dict):
        return value

    header = _KEYS_ARE.get(field, field.removesuffix("s"))
    index = _index(header, value, names)
    if all(isinstance(row, dict) for row in value.values()):
        return _frame(list(value.values()), names, parameters).set_axis(index, axis=0)
    if any(isinstance(row, (dict, list, str, bool)) for row in value.values()):
        members = {snake_case(key): inner for key, inner in value.items()}
        return SimpleNamespace(**{key: view(key, inner, names, parameters) for key, inner in members.items()})
    return pd.Series(list(value.values()), index=index, name=field, dtype=float)


def _index(header: str, keys: Iterable[str], names: Names) -> pd.Index[Any]:
    index: pd.Index[Any] = pd.Index(names.restore(header, keys), name=header, tupleize_cols=False)
    return index


def _frame(rows: list[dict[str, Any]], names: Names, parameters: Collection[str]) -> pd.DataFrame:
    frame = pd.DataFrame([_flattened(row) for row in rows])
    columns = {}
    for key, column in frame.items():
        header = str(key) if key in parameters else snake_case(str(key))
        if header in _NAME_COLUMNS and key not in parameters:
            columns[header] = _names(header, column.fillna(""), names)
        else:
            columns[header] = column.astype(float) if _are_amounts(header, column) else column
    return pd.DataFrame(columns, index=frame.index)


def _flattened(row: Mapping[str, Any]) -> dict[str, Any]:
    """An object within a row, such as a draw's parameters, gives a column for each of its members."""
    cells: dict[str, Any] = {}
    for key, value in row.items():
        if not isinstance(value, dict):
            cells[key] = value
            continue
        for name, member in value.items():
            is_taken = name in row or name in map(snake_case, row)
            cells[f"{key}_{name}" if is_taken else name] = (
                member.get("value", member) if isinstance(member, dict) else member
            )
    return cells


def _are_amounts(header: str, column: pd.Series[Any]) -> bool:
    """JSON has one kind of number, and null for a missing one."""
    return bool(column.isna().all()) or (column.dtype.kind == "i" and header != "horizon")


def _before_state(table: pd.DataFrame) -> list[str]:
    """The period, which may go by the user's own word."""
    headers = list(table.columns)
    return headers[: headers.index("state")] if "state" in headers else []


def _names(header: str, texts: pd.Series[Any], names: Names) -> pd.Series[Any]:
    restored = names.restore(header, _unmarked(texts))
    has_gaps = None in restored
    return pd.Series(restored, dtype=object if has_gaps or not restored else None)


def _unmarked(texts: Iterable[Any]) -> list[str]:
    return [_TEXT_MARK.sub("", text) if text[:1] == "'" else text for text in map(str, texts)]


def _values(header: str, texts: pd.Series[Any]) -> pd.Series[Any]:
    if header == "repeats":
        return texts == "yes"
    if header == "why":
        return pd.Series(_unmarked(texts))
    try:
        numbers = texts.where(texts != "", "nan").astype(float)
    except ValueError:
        return pd.Series(_unmarked(texts))
    are_counts = header not in _AMOUNT_COLUMNS and all(text.isdigit() and len(text) < 16 for text in texts)
    return numbers.astype("int64") if are_counts else numbers
