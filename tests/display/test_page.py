"""The HTML report. The tests marked `browser` open it in Chromium."""

import os
import random
import shutil
from html.parser import HTMLParser

import pytest

import concordant_core as cc
from tests.support.paths import EXAMPLES

HOSTILE = '<script>document.title="run"</script>'


def elements(html):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(html)
    return found


def hostile_page():
    circuit = cc.Circuit()
    circuit.add_qudits(HOSTILE)
    circuit.add_qudits('"><img/src=x>', 70)
    circuit.source = HOSTILE
    program = cc.compile(
        circuit.set_initial({"all": "mixed", "0,1": 0}).add("h", 2).add("cx", 2, 3).add("h", 0).add("cx", 0, 1)
    )
    return program.report.to_html(program.sample(1000, 1))


def large_page():
    rng, circuit = random.Random(0), cc.Circuit(400, {"all": "mixed:1/4", "300-399": "mixed"})
    for _ in range(25_000):
        circuit.add("cx", *rng.sample(range(300), 2)).add(rng.choice("hs"), rng.randrange(300, 400))
    program = cc.compile(circuit.add("h", 300).add("cz", 300, 301).add("h", 7).add("cx", 7, 8))
    return program.report.to_html(program.sample(1000, 1))


def test_the_page_has_each_part(cli, folder):
    assert cli("report", EXAMPLES / "toffoli.qasm", "--initial", "a=mixed:1/4", "--out", "r.html").status == 0
    html = (folder / "r.html").read_text(encoding="utf-8")
    assert all(
        part in html
        for part in (
            "discordant at gate 3",
            "Evidence",
            "simulated together (2)",
            "the shots are exact",
            "Outcomes",
            "10,000 shots",
        )
    )
    assert [a["class"] for tag, a in elements(html) if tag == "g"] == ["gate"] * 3 + ["gate fault"] + ["gate"] * 13


def test_a_declined_run_still_gets_its_page(cli, folder):
    assert cli("report", EXAMPLES / "bell.qasm", "--window", 0, "--out", "r.html").status == 0
    assert "cannot be simulated. Try it without --window 0" in (folder / "r.html").read_text(encoding="utf-8")


def test_names_stay_text_and_nothing_is_fetched():
    html = hostile_page()
    assert "&lt;script&gt;" in html
    assert "Gates that need a symmetry of the state (1)" in html
    assert not [
        tag
        for tag, attributes in elements(html)
        if tag in ("script", "img", "link") or {"src", "href"} & attributes.keys()
    ]


def test_a_large_run_is_summarised_around_its_fault():
    html = large_page()
    classes = [attributes["class"] for tag, attributes in elements(html) if tag == "g"]
    assert len(html) < 600_000
    assert len(classes) <= 24
    assert "gate fault" in classes


def test_noise_and_operations_on_bits_are_drawn():
    html = cc.check(cc.loads("R 0\nX_ERROR(0.1) 0\nM(0.2) 0\nMPAD 1\nHERALDED_ERASE(0.1) 0\nM 0")).to_html()
    classes = [attributes["class"] for tag, attributes in elements(html) if tag == "g"]
    assert classes == ["gate", "gate noise", "gate", "gate noise", "gate", "gate noise", "gate noise"]
    assert "Kinds of noise (3)" in html
    assert "<td>readout_error</td><td>2</td><td>3</td><td>3</td>" in html


def test_discord_from_a_channel_has_its_evidence():
    circuit = (
        cc.Circuit(2, ["mixed", "0"]).add("cx", 0, 1).add("h", 0).add_channel("amplitude_damp", 0, params=["9/25"])
    )
    html = cc.check(circuit).to_html()
    assert "gate noise fault" in html
    assert "q1 = 0" in html or "q1 = 1" in html


def test_results_display_in_jupyter():
    program = cc.compile(cc.Circuit(2, "mixed").add("cx", 0, 1))
    assert "proved at each of 1 gate" in program._repr_html_() == program.report._repr_html_()
    assert 'class="bar"' in program.sample(100)._repr_html_()
    assert "0 gates" in cc.check(cc.Circuit(100))._repr_html_()


@pytest.mark.browser
@pytest.mark.parametrize("make", [hostile_page, large_page])
def test_in_a_browser(make, tmp_path):
    from playwright.sync_api import sync_playwright

    (tmp_path / "r.html").write_text(make(), encoding="utf-8")
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_context(offline=True, viewport={"width": 1200, "height": 900}).new_page()
        requests, errors = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: errors.append(message.text))
        page.goto((tmp_path / "r.html").as_uri())
        assert (len(requests), errors) == (1, [])
        assert page.title() in (f"{HOSTILE}: discordant", "Circuit: discordant")
        assert page.locator(".fault").is_visible()
        width, height = page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]")
        assert width <= 1200
        assert height < 3000
        browser.close()
