"""Arithmetic from kickmix's builder: proofs, and sampling and screening beside kickmix's own simulator."""

import random
import sys
from functools import partial
from pathlib import Path

import kickmix

import concordant_core as cc
from benchmarks.measuring import CONCORDANT, SAMPLE, Setting, command, faster, figure, process, row, timed, writing

WIDTH, FIELD, ADDITIONS, SHOTS, INSTRUCTIONS = 256, 32, 100, 2**16, 20_000_000
# kickmix is as quick for each input in batches of this size as in any larger one.
_BATCH = 4096
_READ_AND_RUN = """
import random, sys, kickmix
circuit, shots = kickmix.Circuit.from_file(sys.argv[1]), int(sys.argv[2])
simulator = kickmix.Simulator(shots)
simulator.use_same_registers_as(circuit)
for name, wires in circuit.register_data.items():
    simulator.write_across_shots(name, [random.getrandbits(shots) for _ in range(len(wires))])
simulator.do(circuit)
"""


def built(make, **sizes: int) -> kickmix.Circuit:
    builder = kickmix.CircuitBuilder()
    make(builder, *(builder.create_quantum_register(size, name) for name, size in sizes.items()))
    return builder.finish_circuit()


def additions(count: int) -> kickmix.Circuit:
    return built(lambda builder, a, b: [builder.iadd(a, target=b) for _ in range(count)], a=WIDTH, b=WIDTH)


def _needle(builder, a, b) -> None:
    builder.iadd(a, target=b)
    builder.flip_if_equal(a, random.Random(0).getrandbits(WIDTH), target=b[0])


def _field_product(builder, a, b, c) -> None:
    product = builder.init_gf2_mul(a, b)
    builder.cx(product, c)
    builder.del_gf2_mul(a, b, target=product)


def _saved(setting: Setting, circuit: kickmix.Circuit, form: str = "kmx") -> Path:
    circuit.to_file(path := setting.folder / f"arithmetic.{form}", form)
    return path


def run(setting: Setting) -> None:
    _claims(setting)
    _chains(setting)
    _self_check(setting)
    _shots(setting)
    _screening(setting)
    _long_file(setting)


def _claims(setting: Setting) -> None:
    total = f"a == old(a) and b == (old(a) + old(b)) % 2**{WIDTH}"
    less = built(lambda builder, a, b, t: builder.flip_if_less_than(a, b, target=t[0]), a=WIDTH, b=WIDTH, t=1)
    for work, circuit, claim, status in (
        (f"Proof of a {WIDTH}-bit adder", additions(1), total, 0),
        (f"Its fault on one input in 2^{WIDTH}", built(_needle, a=WIDTH, b=WIDTH), total, 1),
        (f"Proof of a {WIDTH}-bit comparison", less, "t == old(t) ^ (a < b)", 0),
        (f"Phases of a GF(2^{FIELD}) product", built(_field_product, a=FIELD, b=FIELD, c=FIELD), "a == old(a)", 0),
    ):
        words = [*CONCORDANT, "verify", _saved(setting, circuit), "--claim", claim]
        row(f"{work}, whole process", f"{figure(setting.medians(partial(process, words, status))[0])} s")


def _chains(setting: Setting) -> None:
    def prove(text: str) -> None:
        assert cc.verify(cc.loads(text))

    long, short = setting.medians(*(partial(prove, str(additions(n))) for n in (ADDITIONS, ADDITIONS // 10)))
    work = f"Phases and ancillas of {ADDITIONS} chained {WIDTH}-bit additions"
    row(work, f"{figure(long)} s", f"a tenth as many, {figure(short)} s", f"{figure(long / short)}× its time")


def _self_check(setting: Setting) -> None:
    equal = built(lambda builder, a, b, t: builder.flip_if_equal(a, b, target=t[0]), a=WIDTH, b=WIDTH, t=1)
    for work, made, claim in (
        (f"a {WIDTH}-bit adder", additions(1), f"b == (old(a) + old(b)) % 2**{WIDTH}"),
        (f"a {WIDTH}-bit test of equality, which is all rare events", equal, "t == old(t) ^ (a == b)"),
        (f"{ADDITIONS} chained additions", additions(ADDITIONS), ()),
    ):
        verify = partial(cc.verify, cc.loads(str(made)), claim)
        assert verify()
        on, off = setting.medians(verify, partial(verify, self_check=False))
        against = f"without the self-check, {figure(off)} s"
        row(f"`verify` alone: {work}", f"{figure(on)} s", against, f"{on / off:.2f}× its time")


def _shots(setting: Setting) -> None:
    circuit, out = additions(ADDITIONS), setting.folder / "shots.b8"
    path, rng = _saved(setting, circuit), random.Random(0)
    start = {name: rng.getrandbits(WIDTH) for name in "ab"}
    simulator = kickmix.Simulator(1)
    simulator.use_same_registers_as(circuit)
    for name, value in start.items():
        simulator.write_within_shot(name, 0, value)
    simulator.do(circuit)
    initial = {f"{name}[{k}]": value >> k & 1 for name, value in start.items() for k in range(WIDTH)}
    shot = cc.compile(cc.load(path, initial)).sample(1).array()[0]
    assert list(shot) == [bit for name in "ab" for bit in simulator.read_within_shot(name, 0)], "the two disagree"
    ours, theirs = setting.medians(
        writing(out, *SAMPLE, path, "--shots", SHOTS, "--out", out),
        command(sys.executable, "-c", _READ_AND_RUN, path, SHOTS),
    )
    faster(f"Those {len(circuit):,} instructions, {SHOTS:,} shots, whole process", ours, "kickmix", theirs)


def _screening(setting: Setting) -> None:
    circuit, batches = additions(ADDITIONS), max(SHOTS // _BATCH, 1)
    loaded, simulator = cc.loads(str(circuit)), kickmix.Simulator(_BATCH)
    simulator.use_same_registers_as(circuit)
    # With this limit nothing is proved, so only the random inputs are timed.
    config = cc.Config(limits=cc.Limits(proof_steps=1), options={"prover.random": {"inputs": batches * _BATCH}})

    def screen() -> None:
        assert cc.verify(loaded, config=config).passed == batches * _BATCH

    def theirs() -> None:
        for _ in range(batches):
            simulator.clear_for_shot()
            for name in "ab":
                simulator.write_across_shots(name, [random.getrandbits(_BATCH) for _ in range(WIDTH)])
            simulator.do(circuit)
            assert not simulator.read_phase_flipped_across_shots(out=int)

    mine, other = (batches * _BATCH / taken for taken in setting.medians(screen, theirs))
    against = f"kickmix, {figure(other)} inputs/s"
    row(
        "The same, random screening with phases", f"{figure(mine)} inputs/s", against, f"{figure(mine / other)}× faster"
    )


def _long_file(setting: Setting) -> None:
    part = additions(ADDITIONS)
    circuit = part * -(-INSTRUCTIONS // len(part))
    status = 3 if len(circuit) > cc.Limits().proof_steps else 0
    peak, taken = timed(partial(process, [*CONCORDANT, "verify", _saved(setting, circuit, "kmb")], status))
    row(f"{len(circuit):,} instructions from .kmb, read and screened", f"{figure(taken)} s, {figure(peak)} MB")
