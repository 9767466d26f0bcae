import pytest

import concordant_core as cc
from tests.support.arithmetic import fourier, on_needle, program, ripple, transform

PLAIN = {"a": 16, "b": 16}
MEASURED = ["bit m;", "ccx a[0], a[1], w[0];", "cx w[0], b[0];", "h w[0];", "m = measure w[0];"]
MENDED, CARELESS = "if (m) { x w[0]; cz a[0], a[1]; }", "if (m) { x w[0]; }"


def load(registers, lines, initial=None):
    return cc.loads(program(registers, lines), initial)


def small(*lines):
    return load({"a": 2, "b": 1, **({"w": 1} if "w[0]" in "".join(lines) else {})}, lines)


def test_two_algorithms_with_different_ancillas_and_orders():
    result = cc.verify(load({"w": 1, "b": 16, "a": 16}, ripple(16)), against=load(PLAIN, fourier(16)))
    assert (result.verified, result.inputs) == (True, 2**32)
    assert result.checked == ["the same outputs", "1 clean wire", "the phase"]


@pytest.mark.parametrize("is_first", [True, False])
@pytest.mark.parametrize(("gate", "fails"), [("z", "phase"), ("@", "output"), ("#", "clean")])
def test_a_difference_on_one_input(gate, fails, is_first):
    text = program({**PLAIN, "w": 16}, [*ripple(16), *on_needle(16, 40_503, gate)])
    text = text.replace("@ w[14];", "cx w[14], b[3];").replace("# w[14];", "cx w[14], w[15];")
    first, second = (cc.loads(text), load({**PLAIN, "v": 1}, [x.replace("w[", "v[") for x in ripple(16, "ccx")]))[
        :: 1 if is_first else -1
    ]
    found = cc.verify(first, against=second).counterexample
    assert (found.fails, found.old["a"]) == (fails, 40_503)
    if is_first or fails != "output":
        assert "w[14]" in text.splitlines()[found.line - 1]
        assert (found.file is None) == is_first


def test_across_formats_by_position():
    real = ".version 1.0\n.numvars 3\n.variables x y z\n.begin\nt3 x y z\n.end\n"
    result = cc.verify(small("toffoli a[0], a[1], b[0];"), against=cc.loads(real))
    assert result.verified
    assert "matched by position" in result.notes[-1]
    assert cc.verify(small("margolus a[0], a[1], b[0];"), against=cc.loads(real)).counterexample.fails == "phase"
    assert cc.verify(small("margolus a[0], a[1], b[0];"), against=cc.loads(real), phase="any")


def test_initial_states_and_assumptions_narrow_the_inputs():
    first, second = small("cx a[0], b[0];"), small("ccx a[0], a[1], b[0];")
    assert cc.verify(first, against=second).counterexample.old["a"] == 1
    assert cc.verify(first, against=second, assume="old(a) != 1").inputs == 6
    assert cc.verify(first.set_initial({"a[1]": 1, "a[0]": "mixed"}), against=second).inputs == 2


def test_measurements_do_no_harm():
    toffoli = small("toffoli a[0], a[1], b[0];")
    assert cc.verify(small(*MEASURED, MENDED), against=toffoli)
    assert cc.verify(toffoli, against=small(*MEASURED, CARELESS)).counterexample.fails == "phase"


def test_two_circuits_that_dephase_alike_are_not_refuted():
    def renamed(*lines):
        return cc.loads(program({"a": 2, "b": 1, "v": 1}, [line.replace("w[", "v[") for line in lines]))

    careless = small(*MEASURED, CARELESS)
    assert cc.verify(careless, against=renamed(*MEASURED, CARELESS)).verified is None
    assert cc.verify(careless, against=load({"a": 2, "b": 1, "w": 2}, [*MEASURED, MENDED])).verified is not True


def test_closing_measurements_are_compared():
    def read(order):
        return small("bit[2] c;", "toffoli a[0], a[1], b[0];", *(f"c[{k}] = measure {q};" for k, q in enumerate(order)))

    assert cc.verify(read(["a[0]", "b[0]"]), against=read(["a[0]", "b[0]"]))
    assert cc.verify(read(["a[0]", "b[0]"]), against=read(["b[0]", "a[0]"])).counterexample.fails == "output"


def test_circuits_that_end_in_superpositions():
    lines = transform(12)
    spelt = [line.replace("cp(", "ctrl @ p(") for line in lines]
    assert cc.verify(load({"b": 12}, lines), against=load({"b": 12}, spelt))
    assert cc.verify(load({"b": 12}, lines), against=load({"b": 12}, [*spelt, "t b[3];"])).counterexample
    assert (
        cc.verify(load({"b": 12}, lines), against=load({"b": 12}, ["t b[3];", *spelt])).counterexample.fails == "phase"
    )


def test_two_spellings_of_a_circuit_that_entangles_everything():
    layers = [f"ry({k}/7) a[{k % 30}]; cz a[{k % 30}], a[{(7 * k + 1) % 30}];" for k in range(120)]
    spelt = [
        f"ry({k}/7) a[{k % 30}]; h a[{k % 30}]; cx a[{(7 * k + 1) % 30}], a[{k % 30}]; h a[{k % 30}];"
        for k in range(120)
    ]
    assert cc.verify(load({"a": 30}, layers), against=load({"a": 30}, spelt))
    assert not cc.verify(load({"a": 30}, layers[:3]), against=load({"a": 30}, spelt[:2]))


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (cc.Circuit(4), "share no register by name and size, and have 3 and 4 qudits"),
        (cc.Circuit([2, 2, 3]), "another dimension"),
        (cc.Circuit(3).add_channel("bit_flip", 0, params=["1/9"]), "without noise"),
        ("other.qasm", "against must be a Circuit"),
    ],
)
def test_what_cannot_be_compared(other, message):
    with pytest.raises(cc.InputError, match=message):
        cc.verify(small(), against=other)


def test_a_clean_input_is_about_the_first_circuit_alone():
    superposing = small("h a[0];", "x a[1];")
    assert cc.verify(superposing, against=superposing)
    assert not cc.verify(superposing, against=superposing, clean="a[1]")


def test_a_closing_measurement_can_spoil_an_ancilla():
    def with_ancilla(name, *lines):
        return load({"a": 1, name: 1}, ["bit m;", "h a[0];", *lines], {"a": "mixed", name: "+"})

    assert cc.verify(with_ancilla("w"), against=with_ancilla("v"))
    assert not cc.verify(with_ancilla("w", "m = measure w[0];"), against=with_ancilla("v"))
    assert not cc.verify(with_ancilla("w"), against=with_ancilla("v", "m = measure v[0];"))


def test_a_dirty_ancilla_is_not_taken_for_a_wrong_output():
    dirty = load({"a": 1, "v": 1}, ["cx v[0], a[0];", "h v[0];"])
    assert cc.verify(load({"a": 1}, []), against=dirty).counterexample.fails == "clean"
