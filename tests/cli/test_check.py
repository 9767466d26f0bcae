import pytest

from tests.support.paths import EXAMPLES

ADDER, BELL = EXAMPLES / "adder.qasm", EXAMPLES / "bell.qasm"


@pytest.mark.parametrize(
    ("flags", "status", "verdict"),
    [
        ((), 1, "discordant"),
        (("--initial", "all=mixed"), 0, "concordant"),
        (("--initial", "all=mixed", "--initial", "q[1]=+", "--trust-promise"), 0, "assumed"),
        (("--trust-promise",), 3, "undecided"),
    ],
)
def test_check_gives_the_verdict_as_status_text_and_json(cli, flags, status, verdict):
    assert f"bell.qasm: {verdict}" in cli("check", BELL, *flags).out
    done = cli("check", BELL, "--json", *flags)
    assert (done.status, done.json["verdict"]) == (status, verdict)
