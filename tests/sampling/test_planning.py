import concordant_core as cc
from concordant_core._api.program import question_of
from concordant_core.interfaces.samplers import BATCH
from tests.support import dense
from tests.support.paths import EXAMPLES
from tests.support.programs import mixed_program


def test_qudits_and_irrational_biases_have_their_exact_frequencies():
    program = mixed_program()
    samples = program.sample(400_000, 1)
    dense.assert_sampled_from(samples.counts(), program.probabilities())
    assert samples.counts() == program.counts(400_000, 1)
    assert ",".join(map(str, samples.array()[0])) in program.probabilities()


def test_the_adder_adds():
    x, y = 3**130, 5**90
    initial = {f"{name}[{k}]": value >> k & 1 for name, value in (("a", x), ("b", y)) for k in range(216)}
    packed = cc.compile(cc.load(EXAMPLES / "adder.qasm", initial)).sample(2).packed()
    assert int.from_bytes(packed[1].tobytes(), "little") == x + y


def test_a_noisy_circuit_in_batches_has_its_exact_frequencies():
    circuit = cc.Circuit(3, ["mixed:1/4", "1", "0"])
    for _ in range(8):
        circuit.add("ccx", 0, 1, 2).add("cx", 2, 0)
    program = cc.compile(circuit.add_noise("gates", "depolarize", ["1/200"]))
    assert question_of(program).job(1, 1, 1).plan.instructions[:, 0].max() > BATCH
    dense.assert_sampled_from(program.counts(4_000_000, 1), program.probabilities())
