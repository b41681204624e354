"""The HTML report in a real browser. A screenshot of each page is left in the test's folder."""

import io
import json
import os
import subprocess
from textwrap import dedent
from xml.etree import ElementTree

import numpy as np
import pytest
from chromium import Chromium
from PIL import Image

TITLE = "</title></script><img src=missing.png onerror=window.hacked=1><b>a</b> &amp; <!--"
PROBLEMS = {
    "1+1": """
        geometry.box = [1] # </pre><script>window.hacked = 1</script>
        equation.exact = "sin(pi*x) * t * exp(-20*(x - t)^2)"
        output = [{ name = "middle", point = [0.5] }]
        slabs.count = 3
        adapt.relative_tolerance = 0.1
    """,
    "2+1": """
        geometry.box = [1, 1]
        geometry.frame = [{ time = 1, control_points = [[0, 0], [1.5, 0], [0, 0.6], [2, 1]] }]
        equation.source = "x + y"
        boundary = [{ on = "left", value = 0 }, { on = "bottom", value = 1 }]
        splines = { cells = 3, refine = [{ from = [0, 0, 0], to = [0.7, 0.7, 0.4] }] }
        adapt.max_steps = 0
    """,
    "3+1": """
        geometry.box = [3, 1, 1]
        equation.exact = "t * x * (y + z)"
        splines = { cells = 2, refine = [{ from = [0, 0, 0, 0], to = [0.5, 1, 1, 0.5] }] }
        bound.bracket = "never"
        adapt.max_steps = 0
    """,
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("pages", numbered=False)


@pytest.fixture(scope="module")
def browser(folder):
    browser = Chromium(os.environ["CHROMIUM"], folder)
    yield browser
    browser.close()


@pytest.fixture(scope="module", params=PROBLEMS)
def run(request, folder):
    """The path of a problem file whose results lie beside it, and its JSON report."""
    path = folder / f"{request.param}.toml"
    path.write_text(f"title = '{TITLE}'\ntime.end = 1{dedent(PROBLEMS[request.param])}")
    figure = f"{{ file = '{path.with_suffix('.png')}', show = 'geometry' }}"
    files = [f"html={path.with_suffix('.html')}", f"figure={figure}"]
    command = [os.environ["CHRONOSPLINE"], "solve", path, "--json", "--quiet"]
    output = subprocess.check_output(command + [f"--write={file}" for file in files])
    return path, json.loads(output)


@pytest.fixture
def page(browser, run):
    """The report, opened. Whatever a test does, the console stays empty and the page alone."""
    path = run[0].with_suffix(".html")
    browser.open(path)
    yield browser
    assert browser.complaints() == []
    assert browser.requests() == [path.as_uri()]


def pixels(png, size=None):
    image = Image.open(io.BytesIO(png)).convert("RGB")
    return np.asarray(image.resize(size, Image.Resampling.BOX) if size else image, dtype=float)


def text(page, selector):
    return page.evaluate(f"document.querySelector({json.dumps(selector)}).textContent")


def test_the_slider_changes_the_picture(page, run):
    run[0].with_suffix(".page.png").write_bytes(page.screenshot("body"))
    shots = []
    for across, time in [(0.002, "0"), (0.5, "0.5"), (0.998, "1")]:
        page.click("#time", across)
        assert text(page, "output") == f"t = {time}"
        assert text(page, "#mesh title") == f"Mesh at t = {time}"
        # Below the heading, which holds the time.
        shots.append([pixels(page.screenshot(f"#{own} svg"))[34:] for own in ("solution", "mesh")])
    for first, second in [(0, 1), (1, 2)]:
        assert np.any(shots[first][0] != shots[second][0], axis=-1).sum() > 500
    assert np.any(shots[0][1] != shots[2][1], axis=-1).sum() > 500

    page.click("#play")
    moved = "document.querySelector('#time').value != 40"
    page.evaluate(f"new Promise(done => setInterval(() => {moved} && done(), 20))")


def test_the_verdict_is_first_and_the_users_text_stays_text(page, run):
    path, report = run
    assert page.evaluate("document.title") == text(page, "h1") == TITLE
    assert page.evaluate("[document.images.length, 'hacked' in window]") == [0, False]
    assert text(page, "#input") == path.read_text()

    assert page.evaluate("document.querySelector('main > *').id") == "verdict"
    assert text(page, ".badge") == ("Guaranteed" if report["guaranteed"] else "Not guaranteed")
    assert report["guaranteed"] == (path.stem != "2+1")
    for remark in report["caveats"] + report["assumptions"]:
        assert remark.split(": ", 1)[1][1:] in text(page, "#verdict")
    digits = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
    claimed = float(text(page, ".claim strong").replace("×10", "e").translate(digits))
    assert 1 <= claimed / report["steps"][-1]["bound"]["upper"] < 1.001


def test_each_figure_can_be_saved(page, run):
    figures = page.evaluate("[...document.querySelectorAll('figure')].map(own => own.id)")
    assert {"solution", "mesh", "convergence", "timing", "geometry"} <= set(figures)
    assert page.evaluate("document.querySelectorAll('figure button').length") == 2 * len(figures)
    page.click("#time", 0.998)
    name, svg = page.download("#solution button")
    root = ElementTree.fromstring(svg)
    assert (name, root[0].text) == ("solution.svg", "Solution at t = 1")

    # Chromium makes this PNG from the SVG, and the library paints its own.
    name, theirs = page.download("#geometry button + button")
    ours = run[0].with_suffix(".png").read_bytes()
    height, width, _ = pixels(ours).shape
    assert (name, pixels(theirs).shape) == ("geometry.png", (height, width, 3))
    coarse = [pixels(png, (width // 12, height // 12)) for png in (ours, theirs)]
    assert np.abs(coarse[0] - coarse[1]).mean() < 0.1 * np.abs(coarse[0] - 255).mean()


def test_it_fits_a_phone(page, run):
    page.open(run[0].with_suffix(".html"), width=380)
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_the_watch_on_console_and_requests_sees_a_fault(browser, folder):
    path = folder / "faulty.html"
    path.write_text("<img src=missing.png><script>undefined.x</script>")
    browser.open(path)
    assert browser.told("Runtime.exceptionThrown") and browser.complaints()
    assert (folder / "missing.png").as_uri() in browser.requests()
