import operator
import os
import signal
import subprocess
import sys
import threading

import pytest

import concordant_core as cc
from concordant_backends.diagrams import guarded, with_diagrams

DEEP = """
import resource
import concordant_core as cc

resource.setrlimit(resource.{}, ({size}, {size}))
circuit = cc.Circuit(8002, {{"all": "mixed", "8000": "mixed:1/3", "8001": 0}})
for qubit in range(1, 8000):
    circuit.add("cx", qubit, 0)
circuit.add("ccx", 0, 8000, 8001).add("ccx", 0, 1, 8001)
print(cc.compile(circuit, cc.Config(counters=["bdd"])).probability("1", [8001]))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce these limits")
@pytest.mark.parametrize(("limit", "size"), [("RLIMIT_STACK", 2**19), ("RLIMIT_AS", 10**9)])
def test_a_deep_diagram_under_a_tight_limit(limit, size):
    script, env = DEEP.format(limit, size=size), {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=env, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, "1/4\n", "")


def hard(manager):
    either = manager.false()
    for k in range(16):
        either |= manager.var(k) & manager.var(16 + k)
    return either.node_count()


@pytest.mark.parametrize("variables", [32, 5000])
def test_too_few_nodes_give_no_answer(variables):
    assert with_diagrams(hard, variables, 10_000) is None
    assert with_diagrams(hard, variables, 2**19) == 2**17
    assert "OXIDD_STACK_SIZE" not in os.environ


def test_an_error_reaches_the_caller():
    def fail(_):
        raise cc.InputError("from the work")

    with pytest.raises(cc.InputError, match="from the work"):
        with_diagrams(fail, 5000, 10_000)


def test_an_interrupt_ends_the_work(request):
    # A shell that runs the tests in the background passes on an ignored SIGINT.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    ended = threading.Event()

    def endless(_):
        try:
            signal.raise_signal(signal.SIGINT)
            while True:
                ended.wait(0.01)
        finally:
            ended.set()

    with pytest.raises(KeyboardInterrupt):
        with_diagrams(endless, 5000, 10_000)
    assert ended.wait(10)


@pytest.mark.parametrize(("most", "count"), [(1000, None), (2**17, 2**17)])
def test_one_operation_that_makes_too_many_nodes_ends_the_work(most, count):
    def work(manager):
        apply, either = guarded(manager, most), manager.false()
        for k in range(16):
            either = apply(operator.or_, either, manager.var(k) & manager.var(16 + k))
        return either.node_count()

    assert with_diagrams(work, 32, 2**19) == count
