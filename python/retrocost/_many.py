"""Many problems at once: a cohort, or the samples of a sensitivity analysis."""

from __future__ import annotations

import concurrent.futures
import contextlib
from collections.abc import Hashable, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any, TypeVar

from ._calls import Call, command_flags, prepare
from ._engine import CORES, Interruption
from ._messages import InputError, RetrocostWarning, warn
from ._problem import Problem, as_problem
from ._results import Answer, StrPath

_Key = TypeVar("_Key", bound=Hashable)
_Solved = tuple[Answer, list[RetrocostWarning]]


def solve_many(
    problems: Mapping[_Key, Problem | StrPath], executor: Executor | None = None, **options: Any
) -> dict[_Key, Answer]:
    """Solves each problem with the same options, and returns the answers under the same keys.

    The executor may be any of `concurrent.futures`, or a Dask client's. By default the problems share this machine's
    cores. A problem that cannot be solved has the status "failed" and its exception as `error`, and the others keep
    their answers. So do those that are done at Ctrl-C; the rest are "stopped".
    """
    has_core_each = executor is not None or len(problems) >= CORES
    defaults = {"quiet": True, "threads": 1 if has_core_each else None}
    given = prepare(defaults | options, command_flags("solve"))
    interruption = Interruption()
    solved: dict[_Key, _Solved] = {}
    futures: dict[_Key, Future[_Solved]] = {}
    with ThreadPoolExecutor(CORES) if executor is None else contextlib.nullcontext(executor) as workers:
        try:
            for key, problem in problems.items():
                try:
                    call = as_problem(problem)._call("solve", given)
                except InputError as error:
                    solved[key] = (Answer._failed(error), [])
                else:
                    futures[key] = workers.submit(_solve, call, interruption if executor is None else None)
            concurrent.futures.wait(futures.values())
        except KeyboardInterrupt:
            for future in futures.values():
                future.cancel()
            interruption.request()

    solved |= {key: _result(future) for key, future in futures.items()}
    in_order = {key: solved.get(key) or _not_reached() for key in problems}
    warn(_summary(in_order))
    return {key: answer for key, (answer, _) in in_order.items()}


def _solve(call: Call, interruption: Interruption | None) -> _Solved:
    """Runs on the worker, whose own warnings nobody would see."""
    try:
        outcome = call.run(interruption or Interruption())
    except KeyboardInterrupt:
        return _not_reached()
    return Answer(outcome.files, outcome.text, outcome.names), outcome.warnings


def _result(future: Future[_Solved]) -> _Solved:
    if future.cancelled() or not future.done():
        return _not_reached()
    error = future.exception()
    # A traceback would keep the problem's data alive.
    return future.result() if error is None else (Answer._failed(error.with_traceback(None)), [])


def _not_reached() -> _Solved:
    return Answer._failed(KeyboardInterrupt("the work was interrupted before it had a result.")), []


def _summary(solved: Mapping[_Key, _Solved]) -> list[RetrocostWarning]:
    """One warning of each kind, since a thousand samples often have the same."""
    by_code: dict[str, dict[_Key, str]] = {}
    for key, (answer, noticed) in solved.items():
        if answer.error is not None:
            by_code.setdefault(f"problem-{answer.status}", {})[key] = f"there is no answer: {answer.error}"
        for warning in noticed:
            by_code.setdefault(warning.code, {}).setdefault(key, str(warning))

    summary = []
    for code, messages in by_code.items():
        key, message = next(iter(messages.items()))
        others = f" and {len(messages) - 1} more" if len(messages) > 1 else ""
        summary.append(RetrocostWarning(f"{key!r}{others}: {message}", code))
    return summary
