"""`solve_many` on each kind of executor."""

import contextlib
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import retrocost as rc


@contextlib.contextmanager
def dask_cluster():
    distributed = pytest.importorskip("distributed")
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    cluster = distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback)
    with cluster, distributed.Client(cluster) as client:
        yield client.get_executor()


EXECUTORS = {
    "none": contextlib.nullcontext,
    "threads": lambda: ThreadPoolExecutor(2),
    "processes": lambda: ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")),
    "dask": dask_cluster,
}


@pytest.mark.parametrize("kind", EXECUTORS)
def test_one_bad_problem_does_not_lose_the_others(forest, forest_folder, kind):
    good = {discount: forest.replace(discount=discount) for discount in (0.9, 0.7, 0.8)}
    problems = {"bad": forest.replace(discount=7), **good, "path": forest_folder, "missing": "nowhere"}
    with EXECUTORS[kind]() as executor, pytest.warns(rc.RetrocostWarning, match="'bad' and 1 more: .*discount"):
        answers = rc.solve_many(problems, executor, tie="time")

    assert list(answers) == list(problems)
    for key, problem in good.items():
        assert answers[key].distance == problem.solve(tie="time").distance
    assert answers["path"].distance == answers[0.9].distance
    assert answers[0.7].verify()
    assert (answers["bad"].status, answers["bad"].distance) == ("failed", None)
    assert isinstance(answers["bad"].error, rc.InputError)
    assert answers[0.7].error is None


def test_a_warning_that_all_share_is_given_once(frames, forest):
    noted = forest.replace(policy=frames["policy"].assign(doctor="x"))
    with pytest.warns(rc.RetrocostWarning, match="0 and 2 more: policy") as caught:
        rc.solve_many(dict.fromkeys(range(3), noted))
    assert len(caught) == 1


def test_a_bad_option_is_refused_before_any_work(forest):
    with pytest.raises(rc.InputError, match="Did you mean 'within'"):
        rc.solve_many({1: forest}, withn=1)
