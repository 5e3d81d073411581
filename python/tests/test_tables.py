"""Every form of a table gives the same answer, names come back as they went in, and faults name their place."""

import enum
import json

import numpy as np
import pandas as pd
import pytest

import retrocost as rc


def nested(frame):
    tree = {}
    for *keys, last, value in frame.itertuples(index=False):
        branch = tree
        for key in keys:
            branch = branch.setdefault(key, {})
        branch[last] = value
    return tree


def series(frame):
    return frame.set_index(list(frame.columns[:-1])).iloc[:, 0]


def polars(frame):
    return pytest.importorskip("polars").DataFrame(frame.to_dict("list"))


FORMS = {
    "frame": lambda frame: frame,
    "shuffled": lambda frame: frame.sample(frac=1, random_state=1),
    "indexed": lambda frame: frame.set_index(list(frame.columns[:-1])),
    "index kept": lambda frame: frame.set_index("state", drop=False),
    "categories": lambda frame: frame.astype({"state": "category", "action": "category"}),
    "nullable": lambda frame: frame.convert_dtypes(),
    "objects": lambda frame: frame.astype(object),
    "single precision": lambda frame: frame.astype(dict.fromkeys(frame.select_dtypes(float), "float32")),
    "series": series,
    "unnamed series": lambda frame: pd.Series(series(frame).to_dict()),
    "flat dict": lambda frame: series(frame).to_dict(),
    "nested dict": nested,
    "columns": lambda frame: frame.to_dict("list"),
    "records": lambda frame: frame.to_dict("records"),
    "polars": polars,
    "lazy polars": lambda frame: polars(frame).lazy(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_reads_the_same_in_every_form(frames, distance, form):
    tables = {name: FORMS[form](frames[name]) for name in ("transitions", "rewards", "policy")}
    assert rc.Problem(**tables, discount=0.9).solve().distance == distance


def test_a_table_may_be_a_path_or_wide(frames, forest, forest_folder, distance):
    assert forest.replace(rewards=forest_folder / "rewards.csv").solve().distance == distance
    wide = frames["rewards"].pivot(index="state", columns="action", values="reward")
    assert forest.replace(rewards=wide).solve().distance == distance
    assert forest.replace(rewards=wide.rename_axis(index=None)).solve().distance == distance


def test_files_of_one_name_are_kept_apart(frames, tmp_path, distance):
    paths = {name: tmp_path / name / "table.csv" for name in ("transitions", "rewards", "policy")}
    for name, path in paths.items():
        path.parent.mkdir()
        frames[name].to_csv(path, index=False)
    assert rc.Problem(**paths, discount=0.9).solve().distance == distance


def test_arrays_give_whole_numbers_for_names(arrays, distance):
    answer = rc.Problem(**arrays).solve()
    assert answer.distance == distance
    assert answer.changes[["period", "state", "action"]].dtypes.eq("int64").all()

    as_lists = {name: np.asarray(value).tolist() for name, value in arrays.items()}
    assert rc.Problem(**as_lists).solve().distance == distance
    archive = {"P": arrays["transitions"], "R": arrays["rewards"], "policy": arrays["policy"]}
    assert rc.Problem(transitions=archive, discount=0.9).solve().distance == distance


def test_transitions_may_be_gymnasiums(arrays, distance):
    table = {state: {0: [], 1: []} for state in range(3)}
    for action, state, following in np.argwhere(arrays["transitions"]):
        chance = arrays["transitions"][action, state, following]
        table[state][action].append((chance, following, arrays["rewards"][state, action], False))
    assert rc.Problem(transitions=table, policy=arrays["policy"], discount=0.9).solve().distance == distance


def test_sparse_matrices_are_one_for_each_action(arrays, distance):
    sparse = pytest.importorskip("scipy.sparse")
    wait, cut = arrays["transitions"]
    problem = rc.Problem(**arrays)
    assert problem.replace(transitions=[sparse.csr_matrix(wait), sparse.csc_array(cut)]).solve().distance == distance
    assert problem.replace(transitions=[sparse.lil_matrix(wait), cut]).solve().distance == distance
    assert problem.replace(rewards=sparse.csr_matrix(arrays["rewards"])).solve().distance == distance
    with pytest.raises(rc.InputError, match="transitions: the matrices must have one shape"):
        problem.replace(transitions=[sparse.csr_matrix(wait), sparse.eye(2)])


def test_arrays_may_change_with_time(arrays, frames):
    sparse = pytest.importorskip("scipy.sparse")
    growth = [1.0, 1.5, 3.0, 2.0]
    by_period = [
        frames["rewards"].assign(period=t + 1, reward=frames["rewards"].reward * g) for t, g in enumerate(growth)
    ]
    expected = rc.Problem(**frames).replace(rewards=pd.concat(by_period)).solve().distance

    rewards = np.array([arrays["rewards"] * factor for factor in growth])
    problem = rc.Problem(**arrays).replace(rewards=rewards, transitions=np.array([arrays["transitions"]] * 4))
    assert problem.solve().distance == pytest.approx(expected, rel=1e-5)
    matrices = [[sparse.csr_matrix(moves) for moves in arrays["transitions"]]] * 4
    assert problem.replace(transitions=matrices).solve().distance == pytest.approx(expected, rel=1e-5)


@pytest.mark.filterwarnings("ignore:The answer is flat")
def test_axes_settle_as_many_states_as_actions():
    moves = np.array([[[0.2, 0.8], [0.3, 0.7]], [[1.0, 0.0], [0.9, 0.1]]])
    problem = rc.Problem(transitions=moves, costs=[[1, 5], [9, 6]], policy=[1, 0], discount=0.9)
    with pytest.raises(rc.InputError, match="axes"):
        problem.solve()
    by_action = problem.solve(axes=("action", "state", "next_state"))
    by_state = problem.replace(transitions=moves.transpose(1, 0, 2)).solve(axes="state,action,next_state")
    assert by_action.distance == by_state.distance
    assert by_action.distance != pytest.approx(problem.solve(axes="state,action,next_state").distance)


def test_features_may_be_arrays_and_parameters_records(arrays):
    cuts = np.array([[0, 1]] * 3)
    problem = rc.Problem(**arrays).replace(
        policy=[0, 1, 1], parameters={"grant": 0}, features={"grant": cuts * [[0], [1], [1]]}
    )
    table = {"state": [1, 2], "action": [1, 1], "parameter": ["grant"] * 2, "amount": [1, 1]}
    needed = problem.solve().parameters.value["grant"]
    assert needed > 0
    as_lists = {"grant": [[0, 0], [0, 1], [0, 1]]}
    assert problem.solve(features=as_lists).parameters.value["grant"] == needed
    assert problem.solve(features=table).parameters.value["grant"] == pytest.approx(needed)
    with pytest.warns(rc.RetrocostWarning, match='within="least"'):
        assert problem.solve(parameters={"grant": {"value": 0, "upper": needed / 2}}).status == "infeasible"


class Stand(enum.Enum):
    YOUNG = 1
    GROWN = 2
    OLD = 3


@pytest.mark.parametrize(
    "names",
    [
        [10, 20, -30],
        [1, 2**32 + 1, 2**40],
        ["10", "20", "30"],
        ["007", "1.50", "NA"],
        [0, 1, "old"],
        [0.5, 1.0, 1.5],
        [(0, "a"), (0, "b"), (1, "a")],
        ["=1+1", "'@a", 'größer, "x"\n'],
        list(Stand),
    ],
    ids=repr,
)
def test_names_come_back_as_they_went_in(frames, names):
    new = dict(zip(frames["policy"].state, names, strict=True))
    for table in (frames["transitions"], frames["rewards"], frames["policy"]):
        table["action"] = table.action.map({"wait": 0, "cut": 1})
        for column in {"state", "next_state"} & set(table):
            table[column] = [new[name] for name in table[column]]

    best = rc.Problem(**frames).solve().problem.forward()
    typed = {(type(name), name) for name in names}
    assert {(type(name), name) for name in best.values.index.tolist()} == typed
    assert {(type(name), name) for name in best.policy.state.tolist()} == typed
    assert best.policy.action.dtype == "int64"


def test_the_parts_of_a_state_stay_columns(frames):
    parts = {"young": (0, "low"), "grown": (1, "low"), "old": (1, "high")}
    for table in (frames["transitions"], frames["rewards"], frames["policy"]):
        for prefix in ("", "next_"):
            if f"{prefix}state" in table:
                table[[f"{prefix}size", f"{prefix}risk"]] = [parts[name] for name in table.pop(f"{prefix}state")]

    problem = rc.Problem(**frames)
    changes = problem.solve().changes
    assert set(zip(changes["size"], changes.risk, strict=True)) <= set(parts.values())
    assert changes["size"].dtype == "int64"
    assert problem.forward().values[1, "high"] > problem.forward().values[0, "low"]


@pytest.mark.parametrize(
    "months",
    [
        pd.period_range("2026-01", periods=3, freq="M"),
        pd.period_range("2026Q1", periods=3, freq="Q"),
        pd.to_datetime(["2026-01-01", "2026-02-01", "2026-03-01"]),
        pd.to_datetime(["2026-01-31", "2026-02-28", "2026-03-31"]),
    ],
    ids=lambda months: str(months[0]),
)
def test_periods_keep_their_type(frames, forest, months):
    rewards = pd.concat([frames["rewards"].assign(period=month) for month in months])
    periods = forest.solve(rewards=rewards, repeat=1).changes.period
    assert set(months) <= set(periods)


def test_a_fault_names_the_argument_and_the_row(frames, forest):
    moves = frames["transitions"].set_axis([f"move {k}" for k in range(9)])
    moves.loc["move 4", "probability"] = 7
    with pytest.raises(ValueError, match=r"^transitions, row 'move 4': the probability is '7'"):
        forest.solve(transitions=moves)
    with pytest.raises(rc.InputError, match=r"^policy, row 'grown': .*'cutt'"):
        forest.solve(policy={"young": "wait", "grown": "cutt", "old": "wait"})

    twice = pd.concat([frames["rewards"], frames["rewards"].tail(1).assign(reward=9).set_axis([70])])
    with pytest.raises(rc.InputError, match=r"^rewards, row 70: .* on rows 5 and 70"):
        forest.solve(rewards=twice)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"discount": 1.5}, r"^discount: discount must be"),
        ({"discount": None}, r"^discount is missing"),
        ({"discuont": 0.9}, r"^discuont: .* Did you mean 'discount'"),
        ({"tolerance": 0.1}, r"^tolerance: .* Give it to solve"),
        ({"policy": "nowhere.csv"}, r"^policy: 'nowhere.csv' cannot be read"),
        ({"policy": 3}, r"^policy: give a path"),
        ({"policy": {}}, r"^policy: the dict is empty"),
        ({"policy": ["wait", "cut"]}, r"^policy: an array must hold numbers"),
        ({"policy": {"young": "wait", "old": {"cut": 1.0}}}, r"^policy: .* as many keys"),
        ({"policy": {0: {0: 1, 1: 0}, 1: {0: 0, 1: 1}}}, r"^policy: this could be"),
        ({"transitions": {0: {0: [0.5, 0.5]}}}, r"^transitions: each outcome"),
        ({"policy": {"state": ["old"], "move": ["cut"]}}, r'columns="action=HEADER"'),
        ({"rewards": np.zeros((2, 2, 2, 2, 2))}, r"^rewards: the array is 2 × 2"),
        ({"rewards": pd.DataFrame({"state": [[1]]})}, r"^rewards: the column 'state'"),
        ({"rewards": pd.DataFrame({"state": [], "action": [], "reward": []})}, r"^rewards: .* no rows"),
    ],
)
def test_bad_input_names_its_argument(forest, settings, message):
    with pytest.raises(rc.InputError, match=message):
        forest.replace(**settings).solve()


def test_a_fault_in_a_file_names_its_line(forest_folder):
    (forest_folder / "policy.csv").write_text("state,action\nyoung,wait\ngrown,burn\nold,wait\n")
    with pytest.raises(rc.InputError, match=r"^policy.csv:3: "):
        rc.solve(forest_folder)
    (forest_folder / "policy.csv").unlink()
    with pytest.raises(rc.InputError, match="does not exist"):
        rc.Problem(forest_folder)
    assert rc.Problem(forest_folder, policy=None).forward().policy_is_optimal is None


def test_warnings_are_pythons_and_point_at_the_caller(frames, forest):
    with pytest.warns(rc.RetrocostWarning, match=r"^policy: .*'doctor'") as caught:
        forest.solve(policy=frames["policy"].assign(doctor="x"))
    assert caught[0].filename == __file__
    assert caught[0].message.code


@pytest.fixture
def program_distance(command, tmp_path):
    """max 3 x[1] + 2 x[2] + 10, with x[1] + x[2] <= 4 and x[1] <= 3, where the plan is 5% from the best."""
    model = "Maximize\n gain: 3 a + 2 b + 10\nSubject To\n room: a + b <= 4\nBounds\n a <= 3\nGeneral\n b\nEnd\n"
    (tmp_path / "model.lp").write_text(model)
    (tmp_path / "plan.csv").write_text("name,value\na,0\nb,4\n")
    printed = command("solve", tmp_path / "model.lp", "--plan", tmp_path / "plan.csv", "--within", "5%", "--json")
    return pytest.approx(json.loads(printed)["distance"], rel=1e-6)


def test_a_model_may_be_pulps(program_distance):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("mix", pulp.LpMaximize)
    first, second = pulp.LpVariable("first", 0, 3), pulp.LpVariable("second", 0, cat="Integer")
    model += 3 * first + 2 * second + 10
    model += first + second <= 4
    assert rc.Problem(model=model, plan={"second": 4}).solve(within="5%").distance == program_distance
    first.varValue, second.varValue = 0, 4
    assert rc.Problem(model=model, plan=model).solve(within="5%").distance == program_distance


def test_a_model_may_be_pyomos(program_distance):
    pyomo = pytest.importorskip("pyomo.environ")
    model = pyomo.ConcreteModel()
    model.x = pyomo.Var([1, 2], domain=pyomo.NonNegativeReals, initialize={1: 0, 2: 4})
    model.unused = pyomo.Var(initialize=1)
    model.x[1].setub(3)
    model.x[2].domain = pyomo.NonNegativeIntegers
    model.gain = pyomo.Objective(expr=3 * model.x[1] + 2 * model.x[2] + 10, sense=pyomo.maximize)
    model.room = pyomo.Constraint(expr=model.x[1] + model.x[2] <= 4)
    answer = rc.Problem(model=model, plan={"x[2]": 4}).solve(within="5%")
    assert answer.distance == program_distance
    assert set(answer.changes["name"]) <= {"x[1]", "x[2]"}
    assert rc.Problem(model=model, plan=model).solve(within="5%").distance == program_distance
