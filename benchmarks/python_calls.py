"""Measures what the package adds to a solve: the first call, a further one, and handing over a large frame.

Install the wheel, and run `python benchmarks/python_calls.py`. It prints a Markdown table.
"""

import pickle
import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np
import pandas as pd

import retrocost as rc

STATES = 50_000
ACTIONS = 4
MOVES = 5


def small_problem() -> rc.Problem:
    wear = np.arange(8)
    moves = np.zeros((2, 8, 8))
    moves[0, wear, wear] = 0.4
    moves[0, wear, np.minimum(wear + 1, 7)] += 0.6
    moves[1, :, 0] = 1
    costs = np.column_stack([500.0 * wear, np.full(8, 6000.0)])
    return rc.Problem(transitions=moves, costs=costs, policy=np.where(wear >= 6, 1, 0), discount=0.9)


def large_frames() -> dict[str, pd.DataFrame]:
    """A million transitions, each with a probability of its own."""
    random = np.random.default_rng(1)
    state, action, step = np.indices((STATES, ACTIONS, MOVES)).reshape(3, -1)
    chances = random.dirichlet(np.ones(MOVES), STATES * ACTIONS).ravel()
    following = (state + action + step) % STATES
    moves = pd.DataFrame({"state": state, "action": action, "next_state": following, "probability": chances})
    choices = moves[["state", "action"]].iloc[::MOVES]
    policy = pd.DataFrame({"state": np.arange(STATES), "action": 0})
    return {"transitions": moves, "costs": choices.assign(cost=1.0 + choices.action), "policy": policy}


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def first_call() -> float:
    """In a fresh process, which starts its own engine."""
    return float(subprocess.check_output([sys.executable, __file__, "first"]))


def hand_over(frames: dict[str, pd.DataFrame]) -> None:
    """A policy with an unknown action is refused once the transitions and the costs have been read."""
    try:
        rc.Problem(**frames, discount=0.9).forward(policy={0: "unknown"})
    except rc.InputError as error:
        if str(error).startswith("policy"):
            return
    sys.exit("The policy was not refused, so the time is not that of reading.")


def around_solve(frames: dict[str, pd.DataFrame]) -> float:
    start = time.perf_counter()
    answer = rc.Problem(**frames, discount=0.9).solve(tie="time", quiet=True)
    return time.perf_counter() - start - answer.solve_seconds


def main() -> None:
    if sys.argv[1:] == ["first"]:
        print(seconds(lambda: small_problem().solve()))
        return

    first = statistics.median(first_call() for _ in range(5))
    further = statistics.median(seconds(lambda: small_problem().solve()) for _ in range(200))
    frames = large_frames()
    handing = statistics.median(seconds(lambda: hand_over(frames)) for _ in range(3))
    around = statistics.median(around_solve(frames) for _ in range(3))
    print("| Step | Median |\n|---|---|")
    print(f"| The first call, which starts the engine | {first:.2f} s |")
    print(f"| A further call on a model of 8 states | {1000 * further:.0f} ms |")
    print(f"| Handing over a frame of a million transitions, until the engine has read it | {handing:.2f} s |")
    print(f"| All but the solve itself for that frame, with the answer's folder brought back | {around:.2f} s |")
    print(f"| The small model's answer, pickled | {len(pickle.dumps(small_problem().solve())) / 1000:.0f} kB |")


if __name__ == "__main__":
    main()
