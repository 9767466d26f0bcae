import concordant_core as cc


def test_finishing_a_block_first_never_passes_the_measurement_that_its_gate_reads():
    circuit = cc.Circuit(3, ["+", "0", "1"]).add("cx", 0, 1)
    bit = circuit.measure(2)
    circuit.add("x", 1, when={bit: 1})
    circuit.measure(0), circuit.measure(1)
    assert set(cc.compile(circuit).probabilities()) == {"101", "110"}
