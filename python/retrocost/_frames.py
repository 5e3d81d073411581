"""Lays out dicts, Series and Polars frames as pandas frames with the engine's columns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._messages import InputError

# What the keys of a dict are, from the outermost, and then what its values are.
_LAYOUTS = {
    "transitions": ("state", "action", "next_state", "probability"),
    "costs": ("state", "action", "cost"),
    "rewards": ("state", "action", "reward"),
    "policy": ("state", "action"),
    "start": ("state", "probability"),
    "terminal": ("state", "value"),
    "parameters": ("parameter", "value"),
    "features": ("parameter", "state", "action", "amount"),
    "plan": ("name", "value"),
    "controls": ("name", "weight"),
}

_Entry = tuple[tuple[Hashable, ...], Any]


def as_frame(argument: str, table: Any) -> pd.DataFrame | None:
    """The table with all its data in columns, and the user's labels as its index. None if it is no kind of frame."""
    if type(table).__module__.startswith("polars"):
        return _of_polars(table)
    if isinstance(table, pd.DataFrame):
        return _with_index_as_columns(argument, table)
    if isinstance(table, pd.Series):
        return _of_series(argument, table)
    if isinstance(table, Mapping):
        return _of_dict(argument, table)
    if isinstance(table, (list, tuple)) and table and all(isinstance(row, Mapping) for row in table):
        return pd.DataFrame(list(table))
    return None


def _of_polars(table: Any) -> pd.DataFrame | None:
    frame = table.collect() if hasattr(table, "collect") else table
    if not hasattr(frame, "get_columns"):
        return None
    return pd.DataFrame({column.name: column.to_numpy() for column in frame.get_columns()})


def _with_index_as_columns(argument: str, frame: pd.DataFrame) -> pd.DataFrame:
    levels = [level for level, name in enumerate(frame.index.names) if name is not None and name not in frame.columns]
    headers = [frame.index.names[level] for level in levels]
    if frame.index.names == [None] and _index_may_be_key(argument, frame):
        # As pandas saves it. The engine tells a matrix's states from mere numbers of rows.
        levels, headers = [0], [""]
    if not levels:
        return frame
    keys = pd.DataFrame({level: frame.index.get_level_values(level) for level in levels}).set_axis(headers, axis=1)
    return pd.concat([keys, frame.reset_index(drop=True)], axis=1).set_axis(frame.index, axis=0)


def _index_may_be_key(argument: str, frame: pd.DataFrame) -> bool:
    layout = _LAYOUTS.get(argument, ())
    return 0 < len(layout) <= 3 and layout[0] not in frame.columns


def _of_series(argument: str, series: pd.Series[Any]) -> pd.DataFrame:
    if None in series.index.names:
        keys = series.index if series.index.nlevels > 1 else ((key,) for key in series.index)
        return _of_entries(argument, list(zip(keys, series, strict=True)))
    is_mixed_policy = argument == "policy" and "action" in series.index.names
    usual = "probability" if is_mixed_policy else _layout(argument)[-1]
    return _with_index_as_columns(argument, series.to_frame(series.name if isinstance(series.name, str) else usual))


def _of_dict(argument: str, table: Mapping[Any, Any]) -> pd.DataFrame:
    values = list(table.values())
    if not values:
        raise InputError(f"{argument}: the dict is empty.")
    if argument == "features" and all(map(_is_matrix, values)):
        return pd.concat([_of_amounts(name, amounts) for name, amounts in table.items()], ignore_index=True)
    if all(isinstance(value, (list, tuple, range, np.ndarray, pd.Series)) for value in values) and _has_headers(table):
        return _of_columns(argument, table)
    if argument in ("parameters", "controls"):
        return _of_records(_layout(argument), table)

    entries = list(_entries(table, ()))
    if argument == "transitions" and all(len(keys) == 2 and isinstance(value, list) for keys, value in entries):
        return _of_outcomes(entries)
    needs_more_keys = entries and len(entries[0][0]) < len(_layout(argument)) - 1
    if needs_more_keys:
        entries = [(_flat(keys), value) for keys, value in entries]
    return _of_entries(argument, entries)


def _has_headers(table: Mapping[Any, Any]) -> bool:
    return all(isinstance(key, str) for key in table)


def _of_columns(argument: str, columns: Mapping[str, Any]) -> pd.DataFrame:
    try:
        return pd.DataFrame(dict(columns))
    except ValueError as fault:
        raise InputError(f"{argument}: a dict of lists is a table's columns, but these make none: {fault}.") from None


def _of_records(layout: tuple[str, ...], table: Mapping[Any, Any]) -> pd.DataFrame:
    """Each value is a number, or a dict of a row's columns, such as {"value": 2, "lower": 0}."""
    key, usual = layout
    rows = [{key: name, **(row if isinstance(row, Mapping) else {usual: row})} for name, row in table.items()]
    return pd.DataFrame(rows, index=_labels(list(table)))


def _of_outcomes(entries: list[_Entry]) -> pd.DataFrame:
    """Gymnasium's `env.P`, which lists the outcomes of each state and action."""
    rows = [(*keys, *outcome) for keys, outcomes in entries for outcome in outcomes if isinstance(outcome, tuple)]
    labels = [keys for keys, outcomes in entries for _ in outcomes]
    headers = ["state", "action", "probability", "next_state", "reward", "done"]
    if len(rows) != len(labels) or any(len(row) != len(headers) for row in rows):
        raise InputError(f"transitions: each outcome in a list must be a tuple of {', '.join(headers[2:])}.")
    return pd.DataFrame(rows, columns=headers, index=_labels(labels))


def _is_matrix(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and isinstance(value[0], list)
    return getattr(value, "ndim", 0) > 1 and not isinstance(value, pd.DataFrame)


def _of_amounts(parameter: Hashable, matrix: Any) -> pd.DataFrame:
    amounts = np.asarray(matrix.toarray() if hasattr(matrix, "toarray") else matrix)
    if amounts.ndim > 3:
        raise InputError(f"features: the array of {parameter!r} must be state × action, or period × state × action.")
    # Zeros are listed too, since a period that is left out would take the amounts of the one before it.
    places = np.indices(amounts.shape).reshape(amounts.ndim, -1)
    period = {"period": places[0] + 1} if amounts.ndim == 3 else {}
    columns = {"state": places[-2], "action": places[-1], "parameter": parameter, "amount": amounts.ravel()}
    return pd.DataFrame({**period, **columns})


def _entries(table: Any, keys: tuple[Hashable, ...]) -> Iterator[_Entry]:
    if isinstance(table, Mapping):
        for key, inner in table.items():
            yield from _entries(inner, (*keys, key))
    else:
        yield keys, table


def _flat(keys: tuple[Hashable, ...]) -> tuple[Hashable, ...]:
    return tuple(part for key in keys for part in (key if isinstance(key, tuple) else (key,)))


def _of_entries(argument: str, entries: list[_Entry]) -> pd.DataFrame:
    depths = {len(keys) for keys, _ in entries}
    if len(depths) != 1:
        raise InputError(f"{argument}: there must be entries, and each must have as many keys as the others.")
    for keys, value in entries:
        if isinstance(value, (list, set, np.ndarray, pd.Series)):
            raise InputError(f"{argument}, row {keys!r}: this must be one number or name. Give a data frame instead.")
    headers = _headers(
        argument, depths.pop(), has_floats=any(isinstance(value, (float, np.floating)) for _, value in entries)
    )
    if headers[0] == "period" and argument == "policy" and _could_be_chances(entries):
        raise InputError(
            "policy: this could be an action for each period and state, or a probability for each state and action. "
            "Write probabilities as floats, or give a data frame."
        )
    labels = _labels([keys if len(keys) > 1 else keys[0] for keys, _ in entries])
    return pd.DataFrame([(*keys, value) for keys, value in entries], columns=list(headers), index=labels)


def _could_be_chances(entries: list[_Entry]) -> bool:
    if any(len(keys) != 2 or not isinstance(value, (int, np.integer)) for keys, value in entries):
        return False
    totals: Counter[Hashable] = Counter()
    for keys, value in entries:
        totals[keys[0]] += int(value)
    return set(totals.values()) == {1}


def _headers(argument: str, depth: int, has_floats: bool) -> tuple[str, ...]:
    """A dict with one key more than its table needs begins with the period, or for a plan with the case."""
    layout = _layout(argument)
    if argument == "policy" and depth > 1 and (has_floats or depth > 2):
        layout = (*layout, "probability")
    if depth == len(layout) - 1:
        return layout
    if depth == len(layout):
        return ("case" if argument == "plan" else "period", *layout)
    if depth == 1 and argument in ("costs", "rewards"):
        return (layout[0], layout[-1])
    wanted = ", ".join(layout[:-1])
    raise InputError(f"{argument}: the keys must be {wanted}, but each entry has {depth}. Or give a data frame.")


def _layout(argument: str) -> tuple[str, ...]:
    if argument not in _LAYOUTS:
        raise InputError(f"{argument}: give a data frame, or a dict of its columns.")
    return _LAYOUTS[argument]


def _labels(keys: list[Any]) -> pd.Index[Any]:
    return pd.Index(keys, dtype=object, tupleize_cols=False)
