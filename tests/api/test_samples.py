import tracemalloc

import numpy as np

import concordant_core as cc
from tests.support.programs import mixed_program


def test_a_seed_fixes_the_shots_for_any_sampler_threads_batches_and_length():
    shots = 600_001
    first = mixed_program("numpy").sample(shots, 5).packed()
    program = mixed_program("numba")
    assert (program.sample(shots, 5, threads=2).packed() == first).all()
    assert (np.concatenate([batch.packed() for batch in program.stream(shots, 5)]) == first).all()
    assert (program.sample(77, 5).packed() == first[:77]).all()
    assert (program.sample(77, 6).packed() != first[:77]).any()


def test_an_unseeded_run_reports_a_seed_that_repeats_it():
    program = mixed_program()
    samples = program.sample(100)
    assert (program.sample(100, samples.seed).packed() == samples.packed()).all()
    assert program.sample(100).seed != samples.seed


def test_no_shots_and_no_digits():
    assert mixed_program().counts(0) == {}
    for sampler in ("numpy", "numba"):
        assert cc.compile(cc.Circuit(1).set_outputs([]), cc.Config(sampler=sampler)).counts(5) == {"": 5}


def test_a_stream_holds_one_batch_at_a_time():
    program = cc.compile(cc.Circuit(800, "mixed"), cc.Config(sampler="numba"))
    program.sample(1)
    tracemalloc.start()
    total = sum(batch.packed().nbytes for batch in program.stream(2_000_000, 1))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert total == 200_000_000 > 10 * peak
