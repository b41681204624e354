import dataclasses
import re
import sys
from html.parser import HTMLParser

import numpy as np
import pytest
from matplotlib.figure import Figure

import chronospline as chs
from chronospline import plotting

HOSTILE = '"></iframe><script>alert(1)</script>'


def solved(rod):
    solver = rod(max_steps=2)
    solver.run()
    return solver


def elements(html):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(html)
    return found


def test_a_figure_needs_matplotlib_only_to_be_shown(rod, tmp_path, monkeypatch):
    solver = solved(rod)
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "matplotlib", None)
        figure = solver.plot("mesh", time=np.float32(0.5), max=None)
        figure.save(tmp_path / "mesh.SVG")
        with pytest.raises(ImportError, match="pip install matplotlib"):
            figure.show()
    assert "Mesh at t = 0.5" in (tmp_path / "mesh.SVG").read_text()
    with pytest.raises(chs.InvalidInputError, match=r"must end in \.svg or \.png"):
        figure.save(tmp_path / "mesh.pdf")
    assert [path.name for path in tmp_path.iterdir()] == ["mesh.SVG"]

    figure.show(axes := Figure().subplots())
    width = float(elements(figure.svg)[0][1]["width"])
    assert axes.images[0].get_array().shape[1] == 3 * width


def test_a_report_plots_its_own_numbers(rod):
    solver = solved(rod)
    report = solver.report
    axes = plotting.plot_report(report, axes=Figure().subplots())
    assert axes.lines[0].get_xydata()[-1].tolist() == [report.unknowns, report.upper]
    assert axes.collections[0].get_segments()[-1][:, 1].tolist() == [report.lower, report.upper]
    bars = plotting.plot_report(report, "timing", Figure().subplots()).patches
    seconds = [step[key] for step in report.steps for key in step if key.startswith("seconds.")]
    assert sum(bar.get_height() for bar in bars) == pytest.approx(sum(seconds))
    with pytest.raises(chs.InvalidInputError, match="convergence, timing"):
        plotting.plot_report(report, "mesh")


def test_notebook_displays_keep_text_as_text_and_bounds_as_bounds(rod):
    solver = solved(rod)
    page = solver.page(HOSTILE)
    assert [(tag, own["srcdoc"]) for tag, own in elements(page._repr_html_())] == [
        ("iframe", page.html)
    ]
    report = dataclasses.replace(solver.report, insulated=(HOSTILE,))
    html = plotting.report_html(report)
    assert "script" not in dict(elements(html))
    assert 1 <= float(re.search(r"at most (\S+)", html)[1]) / report.upper < 1.001
