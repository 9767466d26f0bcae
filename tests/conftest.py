import json
import os
from types import SimpleNamespace

import pytest

from concordant_core._cli.main import main
from concordant_core._program import jobs

# The tox matrix chooses backends by these. Only test_configured.py is meant to see them.
CHOSEN = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith("CONCORDANT_")}
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def fresh_automatic_sampler(monkeypatch):
    """What `auto` takes for a small job depends on the jobs before it."""
    monkeypatch.setattr(jobs, "_automatic", jobs._Automatic())


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working directory, with no config file above it."""
    (tmp_path / "pyproject.toml").write_text("")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def cli(folder, capsysbinary):
    """Run the command in this process."""

    def run(*words):
        status = main(list(map(str, words)))
        out, err = capsysbinary.readouterr()
        parsed = json.loads(out) if "--json" in words else None
        return SimpleNamespace(status=status, raw=out, out=out.decode(errors="replace"), err=err.decode(), json=parsed)

    return run
