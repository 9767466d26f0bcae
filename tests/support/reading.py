"""What the tests of readers share."""

import pytest

import concordant_core as cc
from concordant_backends.readers import rows, scanner


def outcomes(text, initial=None, **options):
    return cc.compile(cc.loads(text, initial, **options)).probabilities()


def assert_refused(text, line, message, **options):
    with pytest.raises(cc.InputError, match=f"<text>:{line}(:[0-9]+)?: .*{message}"):
        cc.loads(text, **options)


def _described(text, options):
    try:
        circuit = cc.loads(text, **options)
    except cc.InputError as error:
        return str(error)
    operations = [(type(action), vars(action), *rest) for action, *rest in circuit.operations]
    return operations, [state.probs for state in circuit.initial], circuit.bit_names, circuit.notes


def scanned_runs(text, **options):
    """How many runs the scanner takes from a small text. It must change no operation, line, note or message."""
    runs, add_bytes = [], rows.Rows.add_bytes
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scanner, "SMALL", 10**9)
        patch.setattr(rows, "_FEW", 10**9)
        parsed = _described(text, options)
        patch.setattr(scanner, "SMALL", 0)
        patch.setattr(scanner, "_SMALLEST", 200)
        patch.setattr(rows, "_FEW", 0)
        patch.setattr(rows.Rows, "add_bytes", lambda self, run: runs.append(add_bytes(self, run)))
        assert _described(text, options) == parsed
    return len(runs)
