import random

import numpy as np
import pytest

import concordant_core as cc
from concordant_backends.provers.compiled_run import CompiledRun
from concordant_backends.provers.random_inputs import interpreted
from concordant_core._labels.machine import UNREAD, Question
from concordant_core._verifying.machines.lowering import Lowering
from tests.support.kickmix import random_lines, registers


@pytest.mark.parametrize("words", [1, 16, 150])
def test_the_kernel_gives_the_bits_of_the_interpreter(words):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        lines = [*registers(a="q0 q1 q2 b0 b1"), *random_lines(random.Random(seed), 5, 4, 60)]
        question = Question(Lowering(cc.loads("\n".join(lines))).machine, [])
        inputs, pool = list(rng.bit_generator.random_raw((5, words))), rng.bit_generator.random_raw(100 + words)
        given = question.machine.start(inputs, np.full(words, 2**64 - 1, np.uint64)), pool, rng.integers(100, size=200)
        ours, theirs = (
            np.delete(rows, UNREAD, 0) for rows in (CompiledRun(question)(*given), interpreted(question, *given))
        )
        assert np.array_equal(ours, theirs)
