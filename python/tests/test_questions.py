"""Near optimality, cases, draws, fits and what-ifs reach Python as data frames with the user's own names."""

import pickle

import numpy as np
import pandas as pd
import pytest

import retrocost as rc


def test_within_gives_the_losses_and_the_exceptions(forest):
    exact = forest.solve(tie="time")
    old_loss = forest.forward().objective - forest.forward().given_objective
    near = forest.solve(tie="time", within=old_loss / 2)
    assert near.old_loss == pytest.approx(old_loss)
    assert near.loss == pytest.approx(old_loss / 2, rel=1e-5)
    assert near.distance < exact.distance
    assert set(zip(near.exceptions.state, near.exceptions.better, strict=True)) == {("grown", "wait")}
    assert near.exceptions.loss.sum() == pytest.approx(near.loss)
    assert exact.exceptions.empty


def test_ranges_and_sums(forest):
    features = {"cutGrant": {("grown", "cut"): 1}, "fee": {("grown", "wait"): -1}}
    limited = {"cutGrant": {"value": 0, "lower": 0}, "fee": {"value": 0, "lower": 0, "upper": 1}}
    parameters = forest.solve(parameters=limited, features=features, ranges=True).parameters
    assert list(parameters.index) == ["cutGrant", "fee"]
    at_highest_fee = forest.solve(parameters=limited | {"fee": {"value": 0, "lower": 1, "upper": 1}}, features=features)
    assert parameters.joint_from["cutGrant"] == pytest.approx(at_highest_fee.parameters.value["cutGrant"])
    assert parameters.joint_from["cutGrant"] < parameters.alone_from["cutGrant"]

    answer = forest.solve(by=["action"], tie="time")
    assert answer.sums.change.sum() == pytest.approx(answer.changes.change.sum())


def test_a_no_names_the_decisions_that_contradict_each_other(forest):
    features = {"grant": {("young", "cut"): 10, ("grown", "cut"): 1}}
    with pytest.warns(rc.RetrocostWarning, match="within"):
        answer = forest.solve(parameters={"grant": 0}, features=features)
    assert (answer.status, answer.distance) == ("infeasible", None)
    assert answer.contradiction.count == 2
    assert set(answer.contradiction.demands["name"]) == {"young", "grown"}


def test_a_parameter_does_not_hide_a_figure_of_its_name(frames, forest):
    sampled = pd.concat([frames["transitions"].assign(idoutcome=outcome) for outcome in (1, 2)])
    features = {"distance": {("grown", "cut"): 1}}
    answer = forest.solve(transitions=sampled, outcome="all", parameters={"distance": 5}, features=features)
    assert answer.draws.distance.tolist() == pytest.approx([answer.distance] * 2)
    assert answer.draws.parameters_distance.tolist() == pytest.approx([5 + answer.distance] * 2)


def test_cases_keep_their_names(tmp_path):
    (tmp_path / "model.lp").write_text("Minimize\n c: 2 coal + 3 gas\nSubject To\n demand: coal + gas >= 1\nEnd\n")
    plans = {1: {"coal": 0, "gas": 10}, 2: {"coal": 0, "gas": 20}}
    cases = pd.DataFrame({"case": [1, 2], "name": "demand", "rhs": [10, 20]})
    problem = rc.Problem(model=tmp_path / "model.lp", plan=plans, cases=cases)
    assert problem.forward().cases.loss.to_dict() == pytest.approx({1: 10, 2: 20})

    answer = problem.solve(
        parameters={"carbon": 0}, features={"name": ["coal"], "parameter": ["carbon"], "amount": [1]}, within=3
    )
    assert answer.parameters.value["carbon"] == pytest.approx(0.8, rel=1e-5)
    assert answer.cases.old_loss.to_dict() == pytest.approx({1: 10, 2: 20})


def test_draws_are_a_frame_that_follows_the_seed(frames, forest):
    moves = frames["transitions"]
    counts = moves.assign(count=(1000 * moves.probability).round()).drop(columns="probability")
    problem = forest.replace(
        transitions=counts, parameters={"cutGrant": 0}, features={"cutGrant": {("grown", "cut"): 1}}
    )
    answer = problem.solve(draws=5, seed=1)
    assert list(answer.draws.index) == [1, 2, 3, 4, 5]
    assert answer.draws.cutGrant.tolist() == pytest.approx(answer.draws.distance.tolist())
    assert answer.draws.distance.median() == pytest.approx(answer.distance, rel=0.1)
    assert answer.spreads["median"]["cutGrant"] == pytest.approx(answer.draws.cutGrant.median())
    assert answer.held_out_loss == pytest.approx(answer.old_loss, rel=0.2)
    pd.testing.assert_frame_equal(problem.solve(draws=5, seed=1).draws, answer.draws)
    assert not problem.solve(draws=5, seed=2).draws.equals(answer.draws)


def commuters(chances):
    """Each of 60 people chooses 30 times between the bus and the car, with one of the chances of taking the car."""
    random = np.random.default_rng(1)
    unit = np.repeat(np.arange(60), 30)
    by_car = random.random(unit.size) < np.asarray(chances)[unit % len(chances)]
    log = pd.DataFrame({"unit": unit, "state": "home", "action": np.where(by_car, "car", "bus")})
    features = pd.DataFrame({"state": "home", "action": ["bus", "car"], "parameter": "fuelCost", "cost": [0, 1]})
    return rc.Problem(log=log, features=features, discount=0), by_car.mean()


def test_a_fit_and_its_what_ifs(tmp_path):
    problem, share = commuters([0.3])
    fitted = pickle.loads(pickle.dumps(problem.fit()))
    estimate = fitted.parameters.loc["fuelCost"]
    assert estimate.value == pytest.approx(np.log((1 - share) / share))
    assert fitted.covariance.loc["fuelCost", "fuelCost"] == pytest.approx(estimate.standard_error**2)
    assert fitted.noise.value == 1
    assert fitted.verify()

    free = fitted.problem.forward(set={"fuelCost": 0})
    assert free.shares.to_dict() == pytest.approx({"bus": 0.5, "car": 0.5})
    assert free.before.shares["car"] == pytest.approx(share)
    assert free.before.share_errors["car"] == pytest.approx(np.sqrt(share * (1 - share) / 1800))
    assert fitted.problem.forward(without="car").shares["bus"] == pytest.approx(1)

    fitted.save(tmp_path / "fitted")
    assert rc.load(tmp_path / "fitted").log_likelihood == fitted.log_likelihood
    dearer = {"state": ["home"], "action": ["car"], "parameter": ["fuelCost"], "cost": [2]}
    expected = 1 / (1 + np.exp(2 * estimate.value))
    assert rc.forward(tmp_path / "fitted", features=dearer).shares["car"] == pytest.approx(expected)


def test_types():
    problem, _ = commuters([0.1, 0.8])
    fitted = problem.fit(types=2, varying=["fuelCost"])
    assert fitted.types.value.to_dict() == pytest.approx({1: 0.5, 2: 0.5}, abs=0.02)
    assert fitted.parameters.value["fuelCost[1]"] < 0 < fitted.parameters.value["fuelCost[2]"]
    assert set(fitted.units.unit) == set(range(60))
