import pytest

import concordant_core as cc


def test_flags_beat_variables_which_beat_files(cli, folder, monkeypatch):
    def chosen(*flags):
        return cli("check", "c.stim", "--json", *flags).json["backends"]

    (folder / "c.stim").write_text("H 0")
    (folder / "pyproject.toml").write_text('[tool.concordant]\nfinder = "lbf"\nfield = "sympy"\n')
    assert (chosen()["finder"], chosen()["field"]) == ("lbf", "sympy")
    (folder / "concordant.toml").write_text('diagnosers = ["sat"]')
    (folder / "other.toml").write_text('diagnosers = ["affine"]')
    assert (chosen()["diagnosers"], chosen("--config", "other.toml")["diagnosers"]) == (["sat"], ["affine"])
    monkeypatch.setenv("CONCORDANT_DIAGNOSERS", "eastin, sat")
    assert chosen("--config", "other.toml")["diagnosers"] == ["eastin", "sat"]
    assert chosen("--diagnosers", "exhaustive")["diagnosers"] == ["exhaustive"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('feild = "flint"', "2: unknown setting 'feild'"),
        ('field = "flnt"', "2: unknown field 'flnt'; the choices"),
        ('window = "six"', "2: window must be a whole number"),
        ("window = ", "2:10: not valid TOML"),
        ("[diagnoser.sat]\nconflict = 5", "3: .diagnoser.sat. has no option 'conflict'; its options are: conflicts"),
        ("[diagnoser.sat]\nconflicts = -5", "3: the option conflicts of .diagnoser.sat. must be a whole number"),
        ("[limits]\ngates = 0", "3: the limit gates must be"),
    ],
)
def test_a_bad_config_is_named_with_its_line(folder, text, message):
    (folder / "concordant.toml").write_text(f"# settings\n{text}\n")
    with pytest.raises(cc.InputError, match=f"concordant.toml:{message}"):
        cc.Config.discover()
