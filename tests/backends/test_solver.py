import json
import os
import signal
import subprocess
import sys
import time

import pytest

from concordant_backends.solver import Solver

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def pigeonhole(pigeons, holes):
    solver = Solver()
    for p in range(pigeons):
        solver.add([holes * p + h + 1 for h in range(holes)])
        for other, h in ((other, h) for other in range(p) for h in range(holes)):
            solver.add([-(holes * p + h + 1), -(holes * other + h + 1)])
    return solver


def test_a_model_keeps_the_clauses_and_the_assumptions():
    solver = pigeonhole(3, 3)
    assert solver.solve([2, -4], 100) is True
    assert [k for k in range(1, 10) if solver.value(k)] == [2, 6, 7]
    assert solver.value(10) is None
    assert solver.solve([1, 4], 100) is False
    assert solver.value(1) is None


def test_the_budget_is_spent_across_slices():
    assert [pigeonhole(9, 8).solve([], conflicts) for conflicts in (0, 1, 4500, 10**30)] == [None, None, None, False]


# That 13 pigeons do not fit in 12 holes takes a solver hours. A blank line says that the solver is at work.
WATCHED = """
import signal, sys, time, pysolvers
import concordant_core as cc
from concordant_core._cli.main import main
signal.signal(signal.SIGINT, signal.default_int_handler)
solve = pysolvers.cadical195_solve_lim
pysolvers.cadical195_solve_lim = lambda *args: print(flush=True) or solve(*args)
"""


@pytest.fixture
def hard_file(tmp_path):
    housed = ["(" + "|".join(f"q{12 * p + h}" for h in range(12)) + ")" for p in range(13)]
    apart = [f"~(q{12 * p + h} & q{12 * o + h})" for p in range(13) for o in range(p) for h in range(12)]
    gate = {"name": "phase_oracle", "function": "&".join([*housed, *apart, "q156", "q157"])}
    initial = ["mixed"] * 156 + ["+"] * 2
    spec = {"format": "concordant-circuit", "version": 1, "dims": [2] * 158, "initial": initial, "gates": [gate]}
    (tmp_path / "hard.json").write_text(json.dumps(spec))
    return str(tmp_path / "hard.json")


def signalled(code, words, number):
    with subprocess.Popen([sys.executable, "-c", WATCHED + code, *words], stdout=subprocess.PIPE, text=True) as process:
        try:
            assert [process.stdout.readline() for _ in range(3)] == ["\n"] * 3
            time.sleep(0.05)
            process.send_signal(number)
            return process.communicate(timeout=60)[0].split(), process.returncode
        finally:
            process.kill()


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_stops_the_command_inside_the_solver(hard_file, name):
    words = ["check", hard_file, "--option", f"diagnoser.sat.conflicts={10**9}"]
    assert signalled("sys.exit(main())", words, getattr(signal, name)) == ([], 130)


@posix
def test_ctrl_c_still_works_after_it_has_stopped_the_solver(hard_file):
    code = """
try:
    cc.check(cc.load(sys.argv[1]), cc.Config(options={"diagnoser.sat": {"conflicts": 10**9}}))
except KeyboardInterrupt:
    print("first")
try:
    signal.raise_signal(signal.SIGINT)
    time.sleep(5)
except KeyboardInterrupt:
    print("second")
"""
    assert signalled(code, [hard_file], signal.SIGINT) == (["first", "second"], 0)
