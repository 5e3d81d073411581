"""One small decision process in the forms that the tests start from, and the command line to compare with."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import retrocost as rc
from retrocost_command import executable

STATES = ["young", "grown", "old"]
ACTIONS = ["wait", "cut"]


@pytest.fixture(scope="session")
def repository():
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def examples(repository):
    return repository / "examples"


@pytest.fixture(scope="session")
def command():
    def run(*arguments):
        return subprocess.run([executable(), *map(str, arguments)], capture_output=True, text=True).stdout

    return run


@pytest.fixture
def arrays():
    """A forest that burns down with probability 0.1, and a policy that cuts it sooner than pays."""
    wait = [[0.1, 0.9, 0.0], [0.1, 0.0, 0.9], [0.1, 0.0, 0.9]]
    cut = [[1.0, 0.0, 0.0]] * 3
    rewards = np.array([[0.0, 0.0], [0.0, 1.0], [4.0, 2.0]])
    return {"transitions": np.array([wait, cut]), "rewards": rewards, "policy": np.array([0, 1, 0]), "discount": 0.9}


@pytest.fixture
def frames(arrays):
    moves = [
        (STATES[state], ACTIONS[action], STATES[following], arrays["transitions"][action, state, following])
        for action, state, following in np.argwhere(arrays["transitions"])
    ]
    rewards = [(STATES[state], ACTIONS[action], value) for (state, action), value in np.ndenumerate(arrays["rewards"])]
    return {
        "transitions": pd.DataFrame(moves, columns=["state", "action", "next_state", "probability"]),
        "rewards": pd.DataFrame(rewards, columns=["state", "action", "reward"]),
        "policy": pd.DataFrame({"state": STATES, "action": [ACTIONS[action] for action in arrays["policy"]]}),
        "discount": 0.9,
    }


@pytest.fixture
def forest(frames):
    return rc.Problem(**frames)


@pytest.fixture
def forest_folder(frames, tmp_path):
    folder = tmp_path / "forest"
    folder.mkdir()
    tables = {name: f"{name}.csv" for name in ("transitions", "rewards", "policy")}
    for name, file in tables.items():
        frames[name].to_csv(folder / file, index=False)
    (folder / "problem.json").write_text(json.dumps({"discount": frames["discount"], **tables}))
    return folder


@pytest.fixture
def distance(command, forest_folder):
    """The forest's distance, as the command line finds it from text files."""
    found = json.loads(command("solve", forest_folder, "--json"))["distance"]
    assert found > 1
    return pytest.approx(found, rel=1e-6)
