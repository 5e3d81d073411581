"""The child process: kept warm, replaced when it dies, ended with its parent, and safe under threads and fork."""

import os
import signal
import subprocess
import sys
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import retrocost as rc

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="The tests look at processes through /proc.")

LONG_PROBLEM = """
import numpy as np, retrocost as rc
random = np.random.default_rng(1)
moves = np.zeros((3, 1500, 1500))
for matrix in moves:
    for _ in range(4):
        matrix[np.arange(1500), random.integers(1500, size=1500)] += 0.25
long = rc.Problem(transitions=moves, costs=random.random((1500, 3)), policy=np.zeros(1500, int), discount=0.99)
"""


def children(parent):
    return {
        int(pid) for task in Path(f"/proc/{parent}/task").iterdir() for pid in (task / "children").read_text().split()
    }


def engines(parent):
    return {pid for pid in children(parent) if Path(f"/proc/{pid}/cmdline").read_bytes().endswith(b"serve\0")}


def wait_for_end(pid):
    for _ in range(600):
        try:
            if Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z":
                return
        except OSError:
            return
        time.sleep(0.05)
    pytest.fail(f"The process {pid} lives on.")


@pytest.fixture
def script(tmp_path):
    started = []

    def start(code):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        command = [sys.executable, "-u", "-c", LONG_PROBLEM + textwrap.dedent(code)]
        started.append(subprocess.Popen(command, text=True, env=os.environ | {"TMPDIR": str(tmp_path)}, **pipes))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


def wait_for_bounds(process):
    assert any("the distance is" in line for line in process.stderr)


def test_one_engine_serves_call_after_call_and_opens_no_port(forest):
    forest.solve()
    before = engines(os.getpid())
    with pytest.raises(rc.InputError):
        forest.solve(discount=7)
    forest.solve()
    assert engines(os.getpid()) == before
    for pid in before:
        assert not any(os.readlink(fd).startswith("socket") for fd in Path(f"/proc/{pid}/fd").iterdir())


def test_an_engine_that_died_while_idle_is_replaced(forest, distance):
    forest.solve()
    for pid in engines(os.getpid()):
        os.kill(pid, signal.SIGKILL)
        os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    assert forest.solve().distance == distance


def test_threads_get_their_own_answers(forest):
    discounts = [0.5 + 0.04 * k for k in range(12)]
    expected = [forest.solve(discount=discount).distance for discount in discounts]
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(lambda discount: forest.solve(discount=discount).distance, discounts)) == expected


def test_ctrl_c_returns_the_best_answer_so_far(script):
    process = script("""
        answer = long.solve()
        print(answer.status, answer.lower_bound >= 0, long.forward().status)
    """)
    wait_for_bounds(process)
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=120)[0] == "stopped True optimal\n"


def test_ctrl_c_in_solve_many_keeps_what_is_done(script):
    process = script("""
        problems = {"bad": long.replace(discount=7), **dict.fromkeys(range(200), long)}
        answers = rc.solve_many(problems, quiet=False)
        print(answers["bad"].status, answers[0].status, answers[199].status)
    """)
    wait_for_bounds(process)
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=120)[0] == "failed stopped stopped\n"


def test_python_outlives_an_engine_that_dies_at_work(script):
    process = script("""
        try:
            long.solve()
        except rc.EngineError as error:
            print(error, long.forward().status)
    """)
    wait_for_bounds(process)
    (engine,) = engines(process.pid)
    os.kill(engine, signal.SIGKILL)
    printed = process.communicate(timeout=120)[0]
    assert "was killed" in printed
    assert printed.endswith("optimal\n")


def test_the_engine_ends_with_its_parent_although_a_fork_lives_on(script):
    process = script("""
        import os, sys
        if os.fork() == 0:
            print(long.forward().status)
            sys.stdin.read()
            os._exit(0)
        long.solve()
    """)
    assert process.stdout.readline() == "optimal\n"
    wait_for_bounds(process)
    (fork,) = children(process.pid) - engines(process.pid)
    (engine,) = engines(process.pid)
    (forks_engine,) = engines(fork)
    process.kill()
    wait_for_end(engine)
    assert engines(fork) == {forks_engine}
    process.communicate(timeout=120)
    wait_for_end(forks_engine)
