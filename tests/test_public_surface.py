"""Nothing that a release made public may go. Each release has its record in tests/data/stored."""

import json

import pytest

from tests.support import surface
from tests.support.paths import DATA

RECORDS = {path.stem: json.loads(path.read_text()) for path in sorted((DATA / "stored").glob("surface-*.json"))}


def accepts_old_calls(old, new):
    positional = [[p[:2] for p in each if p[1] != "KEYWORD_ONLY"] for each in (old, new)]
    required = [{name for name, kind, default in each if not default and "VAR" not in kind} for each in (old, new)]
    return (
        positional[1][: len(positional[0])] == positional[0]
        and {p[0] for p in old} <= {p[0] for p in new}
        and required[1] <= required[0]
    )


@pytest.mark.parametrize("release", RECORDS)
def test_names_and_signatures_stay(release):
    old, new = RECORDS[release]["names"], surface.names()
    assert not old.keys() - new.keys()
    assert not [name for name in old if old[name] and not accepts_old_calls(old[name], new[name])]


@pytest.mark.parametrize("part", ["flags", "json_keys", "backends"])
@pytest.mark.parametrize("release", RECORDS)
def test_flags_json_keys_and_backends_stay(release, part, folder):
    new = getattr(surface, part)()
    assert not [
        (name, word) for name, words in RECORDS[release][part].items() for word in words if word not in new[name]
    ]


def test_a_changed_signature_is_noticed():
    a, b, optional = (
        ["a", "POSITIONAL_OR_KEYWORD", False],
        ["b", "POSITIONAL_OR_KEYWORD", False],
        ["c", "KEYWORD_ONLY", True],
    )
    assert accepts_old_calls([a], [a, optional])
    assert not any(accepts_old_calls([a, optional], new) for new in ([a], [b, optional], [a, b, optional]))
