"""Turns whatever is given for a table or a model into the bytes of a file that the engine reads."""

from __future__ import annotations

import io
import json
import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._frames import as_frame
from ._messages import InputError, Origin
from ._names import Names, spell

# PRISM's files go with others of the same stem, which no setting names.
_COMPANIONS = {".tra": ".sta", ".srew": ".trew", ".trew": ".srew"}


@dataclass(frozen=True)
class Table:
    """A table or a model as files. It is a copy, so it neither changes with the original nor names its place."""

    name: str
    files: Mapping[str, bytes]
    origin: Origin | None = None
    names: Names = field(default_factory=Names)
    axes: str | None = None


def table_of(argument: str, value: Any) -> Table:
    if isinstance(value, (str, os.PathLike)):
        return of_file(argument, Path(value).expanduser())
    if _is_from(value, "pulp") or _is_from(value, "pyomo"):
        return _of_model(argument, value)
    if argument == "transitions" and _is_archive(value):
        return _of_archive(argument, value)
    if _has_sparse(value):
        return _of_sparse(argument, value)
    frame = None if _is_bare_matrix(value) else as_frame(argument, value)
    return _of_array(argument, value) if frame is None else _of_frame(argument, frame)


def of_file(argument: str, path: Path) -> Table:
    try:
        files = {path.name: path.read_bytes()}
        companion = path.with_suffix(_COMPANIONS.get(path.suffix.lower(), path.suffix))
        if companion != path and companion.is_file():
            files[companion.name] = companion.read_bytes()
    except OSError as fault:
        raise InputError(f"{argument}: {str(path)!r} cannot be read: {fault.strerror}.") from None
    return Table(path.name, files)


def _made(argument: str, ending: str, content: bytes, **more: Any) -> Table:
    name = argument + ending
    return Table(name, {name: content}, **{"origin": Origin(argument), **more})


def _of_frame(argument: str, frame: pd.DataFrame) -> Table:
    """The layout is that of the engine's FrameFile."""
    names = Names()
    columns = [_column(argument, spell(header), values, names) for header, values in frame.items()]
    layout = json.dumps({"rows": len(frame), "columns": [described for described, _ in columns]})
    content = b"".join([layout.encode(), b"\n", *(np.ascontiguousarray(values).data for _, values in columns)])
    return _made(argument, ".frame", content, origin=Origin(argument, frame.index), names=names)


def _column(
    argument: str, header: str, values: pd.Series[Any], names: Names
) -> tuple[dict[str, Any], np.ndarray[Any, Any]]:
    if values.dtype.kind == "f":
        names.note_floats(header)
        kind = "float32" if values.dtype.itemsize <= 4 else "float64"  # type: ignore[union-attr]
        return {"name": header, "type": kind}, values.to_numpy(dtype=kind, na_value=np.nan)

    if isinstance(values.dtype, np.dtype) and values.dtype.kind in "iu":
        narrow = values.to_numpy().astype(np.int32)
        if np.array_equal(narrow, values):
            names.note(header)
            return {"name": header, "type": "int32"}, narrow

    try:
        places, distinct = pd.factorize(values.to_numpy() if values.dtype == object else values)
    except TypeError:
        raise InputError(f"{argument}: the column {header!r} must hold numbers or names, one in each row.") from None
    levels = list(distinct)
    texts = [spell(level) for level in levels]
    if values.dtype.kind in "iu":
        names.note(header)
    else:
        names.note(header, texts, levels)
    is_number = values.dtype.kind in "iu" or any(isinstance(level, float) for level in levels)
    return {"name": header, "type": "number" if is_number else "text", "levels": texts}, places.astype(np.int32)


def _is_bare_matrix(value: Any) -> bool:
    """Whether it is an array in a frame that has no labels of its own."""
    return isinstance(value, pd.DataFrame) and all(
        axis.name is None and axis.equals(pd.RangeIndex(len(axis))) for axis in value.axes
    )


def _of_array(argument: str, value: Any) -> Table:
    if np.ndim(np.asarray(value, dtype=object) if isinstance(value, (list, tuple)) else value) == 0:
        raise InputError(f"{argument}: give a path, a data frame, a dict or an array, not {type(value).__name__}.")
    content = io.BytesIO()
    np.save(content, _numbers(argument, value), allow_pickle=False)
    return _made(argument, ".npy", content.getvalue(), names=_counted_names())


def _numbers(argument: str, value: Any) -> np.ndarray[Any, Any]:
    if isinstance(value, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(value), np.nan, value.data)
    try:
        is_plain = isinstance(value, np.ndarray) and value.dtype.kind in "biufc"
        array = np.asarray(value) if is_plain else np.array(np.asarray(value, dtype=object).tolist(), dtype=float)
    except (TypeError, ValueError):
        raise InputError(
            f"{argument}: an array must hold numbers, in rows of one length. For names, give a dict or a data frame."
        ) from None
    return array


def _counted_names() -> Names:
    names = Names()
    names.note("state")
    names.note("action")
    return names


def _is_archive(value: Any) -> bool:
    """Whether it holds a model's arrays by name, as what numpy.load returns does."""
    return isinstance(value, Mapping) and any(isinstance(part, np.ndarray) and part.ndim > 2 for part in value.values())


def _of_archive(argument: str, arrays: Mapping[str, Any], axes: str | None = None) -> Table:
    content = io.BytesIO()
    plain: dict[str, Any] = {name: _numbers(argument, np.asarray(array)) for name, array in arrays.items()}
    np.savez(content, **plain)
    return _made(argument, ".npz", content.getvalue(), names=_counted_names(), axes=axes)


def _is_list(value: Any) -> bool:
    return isinstance(value, (list, tuple)) or (isinstance(value, np.ndarray) and value.dtype == object)


def _has_sparse(value: Any) -> bool:
    return any(map(_has_sparse, value)) if _is_list(value) else _is_from(value, "scipy")


def _of_sparse(argument: str, value: Any) -> Table:
    """A matrix, a list of them with one for each action, or a list of such lists with one for each period."""
    matrices = list(_matrices(value, ()))
    outer = tuple(index + 1 for index in matrices[-1][0])
    inner = matrices[0][1].shape
    places = [place for place, _ in matrices]
    if places != list(np.ndindex(*outer)) or any(matrix.shape != inner for _, matrix in matrices):
        raise InputError(f"{argument}: the matrices must have one shape, and each period as many as the others.")

    coords = [_coordinates(place, matrix) for place, matrix in matrices]
    arrays = {
        f"{argument}.coords": np.hstack(coords),
        f"{argument}.data": np.concatenate([matrix.data for _, matrix in matrices]),
        f"{argument}.shape": np.array(outer + inner),
    }
    is_by_action = argument == "transitions" and bool(outer)
    return _of_archive(argument, arrays, "action,state,next_state" if is_by_action else None)


def _matrices(value: Any, place: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], Any]]:
    if _is_list(value) and _has_sparse(value):
        for index, inner in enumerate(value):
            yield from _matrices(inner, (*place, index))
    else:
        from scipy.sparse import coo_array

        yield place, coo_array(value)


def _coordinates(place: tuple[int, ...], matrix: Any) -> np.ndarray[Any, Any]:
    own = matrix.coords if hasattr(matrix, "coords") else (matrix.row, matrix.col)
    return np.vstack([*(np.full(matrix.nnz, index, dtype=np.int32) for index in place), *own])


def _is_from(value: Any, package: str) -> bool:
    """Tells without importing it, since the package need not be installed."""
    return any(kind.__module__.partition(".")[0] == package for kind in type(value).__mro__)


def _of_model(argument: str, model: Any) -> Table:
    """A PuLP or Pyomo model. As a plan, it stands for the values that its variables have."""
    is_pulp = _is_from(model, "pulp")
    if argument == "plan":
        values = _pulp_values(model) if is_pulp else _pyomo_values(model)
        if not values:
            raise InputError("plan: the model's variables have no values. Solve it first, or give a dict.")
        return table_of(argument, values)

    ending = ".lp" if is_pulp else ".mps"
    with tempfile.TemporaryDirectory(prefix="retrocost-") as folder:
        path = Path(folder, argument + ending)
        try:
            (_write_pulp if is_pulp else _write_pyomo)(model, path)
        except Exception as fault:
            raise InputError(f"{argument}: it cannot be written as a linear program: {fault}") from fault
        return _made(argument, ending, path.read_bytes())


def _write_pulp(model: Any, path: Path) -> None:
    model.writeLP(str(path))
    # PuLP leaves out the constant, on which a percentage of the objective depends.
    if model.objective is not None and model.objective.constant:
        constant = f" {float(model.objective.constant):+.17g}\nSubject To\n"
        path.write_bytes(re.sub(rb"(?m)^Subject To\r?\n", constant.encode(), path.read_bytes(), count=1))


def _pulp_values(model: Any) -> dict[str, float]:
    return {column.name: column.varValue for column in model.variables() if column.varValue is not None}


def _write_pyomo(model: Any, path: Path) -> None:
    # Pyomo's own labels would turn make[3] into make(3).
    model.write(str(path), io_options={"labeler": _pyomo_name})


def _pyomo_values(model: Any) -> dict[str, float]:
    from pyomo.core import Constraint, Objective
    from pyomo.util.vars_from_expressions import get_vars_from_components

    columns = get_vars_from_components(model, (Constraint, Objective), include_fixed=False, active=True)
    return {_pyomo_name(column): column.value for column in columns if column.value is not None}


def _pyomo_name(component: Any) -> str:
    return re.sub(r"\s", "_", component.name)
