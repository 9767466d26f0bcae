import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import concordant_core as cc
from concordant_core._api.program import question_of
from tests.support import dense
from tests.support.paths import EXAMPLES


def mixed_program(sampler="auto"):
    circuit = cc.Circuit([2, 3, 2, 12, 2], ["mixed:1/3", "mixed", "mixed:sin(1)^2", "mixed", "+"])
    circuit.add("sum", 0, 1).add("swap", 0, 2).add("t", 4).add("h", 4).add("x", 0, controls=[3], control_values=[11])
    return cc.compile(circuit, cc.Config(sampler=sampler))


def test_a_seed_fixes_the_shots_for_any_sampler_threads_batches_and_length():
    shots = 600_001
    first = mixed_program("numpy").sample(shots, 5).packed()
    program = mixed_program("numba")
    assert (program.sample(shots, 5, threads=2).packed() == first).all()
    assert (np.concatenate([batch.packed() for batch in program.stream(shots, 5)]) == first).all()
    assert (program.sample(77, 5).packed() == first[:77]).all()
    assert (program.sample(77, 6).packed() != first[:77]).any()


def test_qudits_and_irrational_biases_have_their_exact_frequencies():
    program = mixed_program()
    samples = program.sample(400_000, 1)
    dense.assert_sampled_from(samples.counts(), program.probabilities())
    assert samples.counts() == program.counts(400_000, 1)
    assert ",".join(map(str, samples.array()[0])) in program.probabilities()


@pytest.mark.parametrize("sampler", ["numpy", "numba"])
def test_a_coin_that_runs_out_of_digits_gets_more(sampler):
    job = question_of(mixed_program(sampler)).job(5000, 1, 1)
    assert replace(job, plan=replace(job.plan, depth=1)).count(0, 5000) == job.count(0, 5000)


def test_shots_and_coins_are_independent():
    bits = cc.compile(cc.Circuit(130, "mixed")).sample(2**16, 3).array() * 2.0 - 1
    across = bits.T @ bits / len(bits) - np.eye(130)
    along = [(bits[:-lag] * bits[lag:]).mean(axis=0) for lag in (1, 64, 512)]
    assert max(np.abs(across).max(), np.abs(along).max()) < 6 / 2**8


def test_an_unseeded_run_reports_a_seed_that_repeats_it():
    program = mixed_program()
    samples = program.sample(100)
    assert (program.sample(100, samples.seed).packed() == samples.packed()).all()
    assert program.sample(100).seed != samples.seed


def test_no_shots_and_no_digits():
    assert mixed_program().counts(0) == {}
    for sampler in ("numpy", "numba"):
        assert cc.compile(cc.Circuit(1).set_outputs([]), cc.Config(sampler=sampler)).counts(5) == {"": 5}


def test_the_adder_adds():
    x, y = 3**130, 5**90
    initial = {f"{name}[{k}]": value >> k & 1 for name, value in (("a", x), ("b", y)) for k in range(216)}
    packed = cc.compile(cc.load(EXAMPLES / "adder.qasm", initial)).sample(2).packed()
    assert int.from_bytes(packed[1].tobytes(), "little") == x + y


def test_a_stream_holds_one_batch_at_a_time():
    program = cc.compile(cc.Circuit(800, "mixed"), cc.Config(sampler="numba"))
    program.sample(1)
    tracemalloc.start()
    total = sum(batch.packed().nbytes for batch in program.stream(2_000_000, 1))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert total == 200_000_000 > 10 * peak


@pytest.mark.parametrize(
    "arguments", [{"shots": -1}, {"shots": 1.5}, {"shots": 1, "seed": -1}, {"shots": 1, "threads": 0}]
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(cc.InputError):
        mixed_program().sample(**arguments)
