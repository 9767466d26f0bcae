import concordant_core as cc


def test_a_note_says_which_initial_states_a_first_reset_undoes():
    text = "TICK\nR 0 3\nX 2\nR 2\nM 0 1 2"
    undone = "line 2: a reset undoes the initial state that was given for 'q0'"
    assert cc.loads(text, {"0-2": 1}).notes == [undone]
    assert cc.loads(text, "mixed").notes == [f"{undone} and 1 more"]


def test_there_is_no_note_if_nothing_is_lost():
    assert cc.loads("RX 0\nR 2\nM 0 1", {0: "+", 1: 1, 2: 0}).notes == []
    circuit = cc.Circuit(1)
    circuit.add_bits("c", 1)
    assert circuit.reset(0, when={0: 1}).set_initial(1).notes == []


def test_a_note_says_that_a_leading_x_error_is_replaced():
    text = "X_ERROR(0.25) 0 1\nX_ERROR(0) 2\nX 3\nX_ERROR(0.25) 3\nM 0 1 2 3"
    assert cc.loads(text, 1).notes == [
        "the initial state that was given for 'q0' and 1 more replaces a leading X_ERROR"
    ]
    assert cc.loads(text, {"2,3": 1, 0: "mixed:1/4"}).notes == []
