import subprocess
from types import SimpleNamespace

import pytest

import concordant_core as cc
from concordant_core.interfaces import Backend, hookimpl
from concordant_core.interfaces.diagnosers import Comparison
from tests.support.paths import COMMAND

NEEDS_A_SYMMETRY = cc.Circuit(2, ["mixed", "mixed:1/3"]).add("h", 0).add("cx", 0, 1)


BELL = cc.Circuit(2).add("h", 0).add("cx", 0, 1)


def using(kind, factory, **details):
    chosen = {"diagnosers" if kind == "diagnoser" else kind: "mine"}
    return cc.Config(plugins=[Backend(kind, "mine", factory, **{"api_version": 1} | details)], **chosen)


def test_an_unknown_name_lists_the_choices():
    with pytest.raises(cc.InputError, match="unknown finder 'magic'; the choices are: slices, lbf"):
        cc.Config(finder="magic")


def test_a_duplicate_name_names_both_plugins():
    class Twin:
        @hookimpl
        def concordant_backends(self):
            return [Backend("finder", "lbf", dict, api_version=1)]

    with pytest.raises(cc.PluginError, match="'builtin' and 'Twin' both offer a finder called 'lbf'"):
        cc.Config(plugins=[Twin()])


def test_a_misspelt_hook_is_caught():
    class Typo:
        @hookimpl
        def concordant_backend(self):
            return []

    with pytest.raises(cc.PluginError, match="concordant_backend"):
        cc.Config(plugins=[Typo()])


def test_a_backend_registered_in_python_belongs_to_its_config_and_gets_its_options():
    seen = []
    config = using(
        "diagnoser",
        lambda effort: seen.append(effort) or cc.Config().create("diagnoser", "eastin"),
        options={"effort": 1},
    )
    assert cc.check(NEEDS_A_SYMMETRY, config.replace(options={"diagnoser.mine": {"effort": 5}})).methods["mine"] == 1
    assert cc.check(NEEDS_A_SYMMETRY, config).verdict == cc.check(NEEDS_A_SYMMETRY).verdict == "concordant"
    assert seen == [5, 1]
    assert "mine" not in [row["name"] for row in cc.Config().backends()]


@pytest.mark.parametrize(
    ("details", "message"),
    [
        ({"api_version": 2}, "plugin API version 2, and this Concordant has version 1"),
        ({"requires": ("no_such_module",)}, "no_such_module"),
    ],
)
def test_an_unavailable_backend_says_why(details, message):
    config = using("finder", dict, **details)
    assert message in config.backends()[-1]["problem"]
    with pytest.raises(cc.PluginError, match=message):
        cc.check(NEEDS_A_SYMMETRY, config)


class Crashing:
    costly = False

    def compare(self, *question):
        return {}["missing"]


def test_an_exception_in_a_plugin_names_it():
    with pytest.raises(cc.PluginError, match="the diagnoser 'mine' of the plugin 'mine' raised KeyError"):
        cc.check(NEEDS_A_SYMMETRY, using("diagnoser", Crashing))


def test_a_finder_that_lies_cannot_change_a_verdict():
    def nothing(projectors, dims, algebra):
        return None

    def anything(projectors, dims, algebra):
        return [[algebra.identity(dimension)] for dimension in dims]

    for find, circuit, message in (
        (nothing, NEEDS_A_SYMMETRY, "where there is one"),
        (anything, BELL, "does not diagonalise"),
    ):
        with pytest.raises(cc.PluginError, match=f"finder 'mine'.*{message}"):
            cc.check(circuit, using("finder", lambda find=find: SimpleNamespace(find=find)))


def test_a_false_difference_cannot_prove_discord():
    liar = SimpleNamespace(costly=False, compare=lambda *question: Comparison(False, {0: 1}))
    assert cc.check(NEEDS_A_SYMMETRY, using("diagnoser", lambda: liar)).verdict == "undecided"


def test_a_plugin_that_fails_to_import_is_reported_and_can_be_switched_off(folder):
    (folder / "broken-1.dist-info").mkdir()
    (folder / "broken-1.dist-info/METADATA").write_text("Name: broken\nVersion: 1\n")
    (folder / "broken-1.dist-info/entry_points.txt").write_text("[concordant]\nbroken = broken_plugin\n")
    (folder / "broken_plugin.py").write_text("import no_such_module\n")

    def run(*flags):
        return subprocess.run([*COMMAND, "check", "-", *flags], input="H 0", capture_output=True, text=True)

    assert (run().returncode, run("--disable-plugins", "broken").stderr) == (0, "")
    assert "the plugin 'broken' failed to load: ModuleNotFoundError" in run().stderr
