"""Every example runs, and the generated parts of the manual are fresh.

In a page, `pycon` blocks are doctests, `console` blocks are commands with their output (`...` matches
anything), `json` blocks are circuits and `toml` blocks are configs. `sh` blocks install or run tools.
"""

import doctest
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib

import pytest

import concordant_core as cc
from concordant_core._cli.main import main
from tests.support.paths import EXAMPLES, ROOT
from tools import reference

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def blocks(page):
    return re.findall(r'(?ms)^```(\w*)(?: title="(.*?)")?\n(.*?)^```$', page.read_text(encoding="utf-8"))


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_a_worked_example_meets_its_own_check(script, capsys):
    assert "\nassert " in script.read_text(encoding="utf-8")
    runpy.run_path(str(script))
    assert capsys.readouterr().out


def run_commands(text, capfd):
    for command, expected in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", text):
        program, *words = shlex.split(command)
        assert program == "concordant"
        main(words)
        out, err = capfd.readouterr()
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(expected, err + out, flags), f"{command}\n{err}{out}"


@each_page
def test_the_examples_of_a_page(page, folder, capfd):
    for plugin in ("qiskit", "cirq", "qualtran", "dask") if page.stem == "integrations" else ():
        pytest.importorskip(f"concordant_{plugin}")
    shutil.copytree(EXAMPLES, folder / "examples")
    names = {}
    for language, title, text in blocks(page):
        assert title or language in ("pycon", "console", "json", "toml", "sh", "text")
        if language == "console":
            run_commands(text, capfd)
        elif language == "json":
            cc.compile(cc.loads(text))
        elif language == "toml" and not title:
            (folder / "example.toml").write_text(text)
            cc.Config.discover("example.toml")
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.stem, str(page), 0)
            assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False).failed
            names = test.globs


def test_the_tutorials_files_make_a_plugin_that_passes_its_tests(folder):
    for _, title, text in blocks(ROOT / "docs/writing-a-plugin.md"):
        if title:
            (folder / title).parent.mkdir(parents=True, exist_ok=True)
            (folder / title).write_text(text, encoding="utf-8")
    # This is what installing it would record.
    project = tomllib.loads((folder / "pyproject.toml").read_text())["project"]
    (info := folder / "src/concordant_example-0.dist-info").mkdir()
    (info / "METADATA").write_text(f"Name: {project['name']}\nVersion: {project['version']}\n")
    points = "".join(f"{name} = {module}\n" for name, module in project["entry-points"]["concordant"].items())
    (info / "entry_points.txt").write_text("[concordant]\n" + points)
    environment = os.environ | {"PYTHONPATH": str(folder / "src")}
    done = subprocess.run([sys.executable, "-m", "pytest", "-q"], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@each_page
def test_a_page_is_fresh_and_its_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    assert reference.refreshed(text) == text, "run python -m tools.reference"
    for link in re.findall(r"\]\((?!http)([^)#]+)[^)]*\)", text):
        assert (page.parent / link).exists(), link


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r"(?m)^python3 -m venv .*pytest.*$", (ROOT / "README.md").read_text(encoding="utf-8"))
    assert command in (ROOT / ".ci/run").read_text()
