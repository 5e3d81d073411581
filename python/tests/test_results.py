"""A result holds all that the command gives, and can be saved, loaded, checked and pickled."""

import html
import json
import pickle
import re
import shutil
import tempfile

import pandas as pd
import pytest

import retrocost as rc


def without_times(text):
    return re.sub(r"in [0-9.]+ s", "", text).strip()


@pytest.mark.filterwarnings("ignore::retrocost.RetrocostWarning")
@pytest.mark.parametrize("as_workbook", [False, True])
def test_every_example_gives_what_the_command_does(command, examples, tmp_path, as_workbook):
    names = [folder.name for folder in examples.iterdir() if folder.is_dir()]
    assert names
    for name in names:
        command("new", name, tmp_path / name, *(["--xlsx"] if as_workbook else []))
        expected = json.loads(command("solve", tmp_path / name, "--json"))
        answer = rc.solve(tmp_path / name)
        assert answer.json.keys() == expected.keys()
        assert (answer.status, answer.distance) == (expected["status"], expected["distance"])
        for attribute in dir(answer):
            if attribute != "problem":
                getattr(answer, attribute)


def test_results_print_as_the_terminal_does(command, forest, forest_folder):
    assert without_times(str(forest.solve())) == without_times(command("solve", forest_folder))
    assert str(forest.forward()) == command("forward", forest_folder).strip()


def test_every_flag_of_a_command_is_a_keyword(command, forest):
    for verb in ("solve", "fit", "forward"):
        flags = set(re.findall(r"^  --([a-z-]+)", command(verb, "--help"), re.MULTILINE)) - {"out", "json"}
        assert len(flags) > 20
        unset = {flag.replace("-", "_"): None for flag in flags}
        if verb == "fit":
            with pytest.raises(rc.InputError, match="log is missing"):
                forest.fit(**unset)
        else:
            assert getattr(forest, verb)(**unset).status == "optimal"


def test_options_take_effect(forest, capsys):
    assert forest.solve(horizon=3).status == "truncated"
    assert forest.solve(engine="highs", tie="time").engine == "highs"
    assert (forest.solve(allow="increase").changes.change > 0).all()
    with pytest.warns(rc.RetrocostWarning, match="time limit"):
        assert forest.solve(time_limit=pd.Timedelta(0)).status == "stopped"
    assert capsys.readouterr().err == ""
    forest.solve(trace=True)
    assert "trace: " in capsys.readouterr().err
    with pytest.raises(rc.InputError, match=r"^tolerance must be between 0 and 1"):
        forest.solve(tolerance=2)


def test_the_changes_add_up_to_the_distance(forest):
    answer = forest.solve(tie="time")
    assert answer.changes.repeats.all()
    assert answer.changes.change.abs().sum() / (1 - 0.9) == pytest.approx(answer.distance)
    assert answer.history.upper_bound.iloc[-1] == answer.upper_bound
    assert answer.problem.solve().distance == 0
    with pytest.raises(AttributeError, match="lower_bound"):
        _ = answer.lowerbound


def test_a_saved_answer_verifies_and_loads(command, forest, tmp_path):
    answer = forest.solve()
    answer.save(tmp_path / "answer")
    answer.save(tmp_path / "answer")
    assert json.loads(command("verify", tmp_path / "answer", "--json"))["verified"]
    assert rc.verify(tmp_path / "answer")
    assert rc.verify(answer)

    loaded = rc.load(tmp_path / "answer")
    assert isinstance(loaded, rc.Answer)
    assert loaded.json == answer.json
    assert loaded.report == answer.report == (tmp_path / "answer/report.html").read_text(encoding="utf-8")
    assert str(loaded).split()[:8] == str(answer).split()[:8]
    pd.testing.assert_frame_equal(loaded.changes, answer.changes)


def test_a_false_answer_is_rejected(forest, tmp_path):
    forest.solve().save(tmp_path)
    result = json.loads((tmp_path / "result.json").read_text())
    (tmp_path / "result.json").write_text(json.dumps(result | {"distance": 1.0}))
    verdict = rc.verify(tmp_path)
    assert not verdict
    assert verdict.faults
    assert not rc.load(tmp_path).verify()


def test_saving_overwrites_nothing_of_the_users(forest, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(rc.InputError, match=r"notes\.txt"):
        forest.solve().save(tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]
    with pytest.raises(rc.InputError, match="no saved result"):
        rc.load(tmp_path)


def test_a_notebook_shows_the_report(forest):
    answer = forest.solve()
    assert html.unescape(re.search(r'srcdoc="([^"]*)"', answer._repr_html_())[1]) == answer.report
    assert "plotly" in answer.report
    assert forest.forward()._repr_html_() is None


def test_export_writes_what_the_command_does(command, forest_folder, tmp_path):
    rc.export(forest_folder, tmp_path / "ours.mps", horizon=5)
    command("export", forest_folder, "--horizon", 5, tmp_path / "theirs.mps")
    assert (tmp_path / "ours.mps").read_text() == (tmp_path / "theirs.mps").read_text()


def test_pickles_stand_alone_and_name_no_place(forest_folder, tmp_path, distance):
    (tmp_path / "policy.csv").write_text("state,action,doctor\nyoung,wait,a\ngrown,cut,b\nold,wait,c\n")
    manifest = json.loads((forest_folder / "problem.json").read_text())
    manifest |= {"rewards": str(forest_folder / "rewards.csv"), "policy": "../policy.csv"}
    (forest_folder / "problem.json").write_text(json.dumps(manifest))
    problem = pickle.dumps(rc.Problem(forest_folder))
    shutil.rmtree(tmp_path)

    with pytest.warns(rc.RetrocostWarning, match="doctor"):
        answer = pickle.dumps(pickle.loads(problem).solve())
    assert tempfile.gettempdir().encode() not in problem + answer
    assert len(answer) < 200_000
    assert pickle.loads(answer).distance == distance
    assert pickle.loads(answer).verify()


def test_a_problem_does_not_change_with_its_input(frames, distance):
    problem = rc.Problem(**frames)
    frames["rewards"]["reward"] = 0.0
    assert problem.replace(discount=0.5).solve().distance != distance
    assert problem.solve().distance == distance
