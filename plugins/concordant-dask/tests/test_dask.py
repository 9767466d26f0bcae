import json
import os
import socket
import subprocess
import sys

import pytest
from distributed import Client, LocalCluster

import concordant_core as cc
from concordant_core import testing
from concordant_core.interfaces import Backend
from concordant_dask import DaskExecutor

QASM = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[4]; ccx q[0],q[1],q[2]; cx q[2],q[3]; ry(0.3) q[0];'


def start_cluster(workers=2):
    return LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)


@pytest.fixture(scope="module")
def client():
    with start_cluster() as cluster, Client(cluster) as client:
        yield client


def command(*words):
    return subprocess.run([sys.executable, "-m", "concordant_core", *words], input=QASM, capture_output=True, text=True)


def test_it_keeps_the_contract(client):
    options = {"executor.dask": {"address": client.scheduler.address, "task_shots": 10_001}}
    testing.check_executor("dask", cc.Config(options=options))


def test_a_bias_in_an_irrational_basis_travels(client):
    rows = [["1-i", 1, 0, 1], [0, 1, "1-i", -1], [0, 1, "-1+i", -1], ["1-i", -1, 0, -1]]
    circuit = cc.Circuit(3, ["mixed:1/4", "mixed", "mixed"]).add_matrix(rows, 0, 1).add("ry", 0, params=["pi/3"])
    program = cc.compile(circuit.add("ry", 1, params=["pi/4"]))
    assert program.counts(50_000, 3, executor=DaskExecutor(client, 9_999)) == program.counts(50_000, 3)


def test_an_event_is_counted_on_the_workers(client):
    program, ask = cc.compile(cc.loads(QASM, "mixed:1/3")), {"seed": 3, "given": "q[0] == old(q[0])"}
    there = program.event_estimate("q > 9", 50_000, executor=DaskExecutor(client, 9_999), **ask)
    assert there == program.event_estimate("q > 9", 50_000, **ask)
    assert 0 < there.hits < there.kept < there.shots


def test_the_command_line_takes_an_address(client):
    words = ["sample", "-", "--initial", "all=mixed:1/3", "--shots", "30000", "--seed", "5"]
    remote = ["--scheduler", client.scheduler.address, "--option", "executor.dask.task_shots=7000"]
    assert json.loads(command(*words, "--json", *remote).stdout) == json.loads(command(*words, "--json").stdout)
    assert command(*words, "--format", "01", *remote).stdout == command(*words, "--format", "01").stdout != ""


def test_an_unreachable_scheduler_is_one_message():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        done = command("sample", "-", "--scheduler", address, "--option", "executor.dask.timeout=1")
    assert done.returncode == 2
    assert "cannot reach the Dask scheduler" in done.stderr
    assert "Traceback" not in done.stderr


def test_without_an_address_dask_is_not_imported():
    code = "import sys, concordant_core as cc; cc.compile(cc.Circuit(1)).counts(1); print('distributed' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"


def watched_program(folder, fatal_word):
    """A program whose sampler logs each arrival in a process, and kills the first worker to reach one word."""

    class Watched:
        def __init__(self):
            self.inner = cc.Config().create("sampler", "numpy")

        def __setstate__(self, state):
            self.__dict__.update(state)
            with open(folder / "arrivals", "a") as log:
                log.write(f"{os.getpid()}\n")

        def run(self, plan, key, first, words):
            if first == fatal_word and not (folder / "died").exists():
                (folder / "died").write_text(str(os.getpid()))
                os._exit(1)
            return self.inner.run(plan, key, first, words)

    config = cc.Config(sampler="watched", plugins=[Backend("sampler", "watched", Watched, api_version=1)])
    return cc.compile(cc.loads(QASM, "mixed:1/3"), config)


def test_the_program_goes_to_each_worker_once(client, tmp_path):
    watched_program(tmp_path, None).counts(64_000 * 40, 1, executor=DaskExecutor(client, 64_000))
    arrivals = (tmp_path / "arrivals").read_text().split()
    assert 1 <= len(arrivals) == len(set(arrivals)) <= 2


def test_a_lost_worker_changes_nothing(tmp_path):
    with start_cluster() as cluster, Client(cluster) as client:
        workers = set(client.run(os.getpid).values())
        counts = watched_program(tmp_path, 20_000).counts(64_000 * 40, 1, executor=DaskExecutor(client, 64_000))
    assert int((tmp_path / "died").read_text()) in workers
    assert counts == cc.compile(cc.loads(QASM, "mixed:1/3")).counts(64_000 * 40, 1)


def test_a_noisy_program_is_drawn_with_its_local_shots(client):
    circuit = cc.loads(QASM, "mixed:1/3").add_noise("ccx,cx", "depolarize", ["1/1000"])
    program = cc.compile(
        circuit.add_channel("amplitude_damp", 3, params=["1/7"]).add_noise("measure", "bit_flip", [0.01])
    )
    executor = DaskExecutor(client, 9_999)
    assert program.counts(50_000, 3, executor=executor) == program.counts(50_000, 3)
    assert (program.sample(30_000, 3, executor=executor).array() == program.sample(30_000, 3).array()).all()


def test_a_worker_that_cannot_build_the_kernel_draws_the_same_shots():
    program = cc.compile(cc.loads(QASM, "mixed:1/3"), cc.Config(sampler="numba"))
    with start_cluster(1) as cluster, Client(cluster) as client:
        client.run(lambda: sys.modules.update(llvmlite=None, numba=None))
        assert program.counts(50_000, 3, executor=DaskExecutor(client, 9_999)) == program.counts(50_000, 3)


@pytest.mark.parametrize("lost", ["last worker", "scheduler is gone"])
def test_a_cluster_that_goes_away_is_one_error(lost):
    program = cc.compile(cc.loads(QASM, "mixed:1/3"), cc.Config(sampler="numpy"))
    with start_cluster(1) as cluster:
        batches = program.stream(10**9, 1, executor=DaskExecutor(cluster.scheduler_address, 1000, timeout=1))
        next(batches)
        if lost == "last worker":
            cluster.scale(0)
        else:
            cluster.close()
        with pytest.raises(cc.InputError, match=lost):
            list(batches)
