"""Files, figures and checkpoints. tests/export compares the formats with other programs."""

import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import chronospline as chs


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def sensed_rod(**data):
    problem = chs.Problem(chs.Geometry.box([1]), end=1, **data)
    problem.add_point("sensor", [0.5])
    return problem


def test_a_run_of_two_slabs_leaves_its_files():
    solver = chs.Solver(sensed_rod(exact="x + t"), slabs_count=2, record_samples=2)
    with pytest.raises(chs.OutOfOrderError, match="no outputs yet"):
        solver.write("outputs.csv")

    solver.keep_series("heat.pvd", times=[0, 0.5, 1])
    solver.keep_checkpoint("heat.chk", seconds=60)
    solver.keep_slabs()
    solver.run()
    solver.write("outputs.csv")
    solver.write("end.xml", 1.0)
    solver.plot("solution", time=0.25).save("solution.png")
    solver.page("A rod & its sensor").save("report.html")

    assert sorted(path.name for path in Path().glob("*.vtu")) == [f"heat_000{k}.vtu" for k in "012"]
    table = np.loadtxt("outputs.csv", delimiter=",", skiprows=1)
    assert np.allclose(table, [[0, 0.5], [0.5, 1], [1, 1.5]])
    assert chs.Geometry.read("end.xml").dimension == 1
    assert Path("solution.png").read_bytes().startswith(b"\x89PNG")
    assert "<h1>A rod &amp; its sensor</h1>" in Path("report.html").read_text()
    assert chs.Solver.load("heat.chk").report == solver.report
    solver.write("report.json")
    assert json.loads(Path("report.json").read_text()) == json.loads(solver.report_json())

    solver.keep_slabs(False)
    with pytest.raises(chs.InvalidInputError, match="a slab that was not kept"):
        solver.plot(time=0.25)


def test_keeping_can_end_and_a_refusal_changes_nothing(rod):
    solver = rod(max_steps=0)
    solver.keep_series("a.pvd", [1])
    solver.keep_checkpoint("a.chk")
    for keep, error, reason in [
        (lambda: solver.keep_series("b.pvd", [2]), chs.InvalidInputError, "outside"),
        (lambda: solver.keep_series("b.vtu"), chs.InvalidInputError, "end in .pvd"),
        (lambda: solver.keep_series("absent/b.pvd"), chs.FileError, "folder does not exist"),
        (lambda: solver.keep_checkpoint("b.chk", -1), chs.InvalidInputError, "seconds"),
        (lambda: solver.write("b.csv"), chs.InvalidInputError, "has no outputs"),
    ]:
        with pytest.raises(error, match=reason):
            keep()
    solver.keep_checkpoint(None)
    solver.run()
    assert sorted(path.name for path in Path().iterdir()) == ["a.pvd", "a_0000.vtu"]


def test_a_cancelled_run_with_a_callable_goes_on_from_its_checkpoint():
    def problem():
        return sensed_rod(source=chs.Field(lambda x, t: np.sin(9 * x) * t, feature_length=0.3))

    unbroken, broken = (chs.Solver(problem(), max_steps=3) for _ in range(2))
    unbroken.run()
    broken.keep_checkpoint("rod.chk", 0)
    with pytest.raises(chs.CancelledError):
        broken.run(lambda now: now.step == 2)

    # The solver must keep the callable of a problem that is gone.
    resumed = chs.Solver.load("rod.chk", problem())
    assert resumed.size("steps") == 2
    resumed.run()
    assert np.array_equal(resumed.coefficients(), unbroken.coefficients())

    resumed.save("rod.chk")
    assert chs.Solver.load("rod.chk").evaluate(0.3, 1) == unbroken.evaluate(0.3, 1)
    with pytest.raises(chs.InvalidInputError, match="source"):
        chs.Solver.load("rod.chk", sensed_rod(source=1))


def test_a_moving_domain_is_written_at_a_time():
    growing = chs.Geometry.moving([chs.Geometry.box([1]), chs.Geometry.box([2])], [0, 1])
    growing.write("rod.g2", time=0.5)
    with pytest.raises(chs.UnsupportedError, match="give a time"):
        growing.write("rod.g2")
    with pytest.raises(chs.InvalidInputError, match=r"outside \[0, 1\]"):
        growing.write("rod.g2", time=2)
    assert Path("rod.g2").read_text().split()[-2:] == ["0.0", "1.5"]


def test_the_page_quotes_the_problem_file():
    text = "title = 'Quoted'\ngeometry.box = [1]\ntime.end = 1\nequation.exact = 'x' # remark"
    Path("rod.toml").write_text(text)
    for solver in (chs.Solver.parse(text), chs.Solver.read("rod.toml")):
        solver.run()
        solver.write("report.html")
        page = Path("report.html").read_text()
        assert "<h1>Quoted</h1>" in page and "# remark" in page


def test_a_notebook_gets_html_in_every_state(rod):
    solver, square = rod(max_steps=1), chs.Geometry.box([1, 1])
    assert "No step" in solver._repr_html_() and "<svg" not in solver._repr_html_()
    busy = []
    solver.run(lambda _: busy.append(solver._repr_html_()))
    assert set(busy) == {None}
    assert solver._repr_html_().startswith(solver.report._repr_html_() + "<")
    assert "<svg" in solver._repr_html_() and "Guaranteed" in solver._repr_html_()
    assert ">bottom<" in square._repr_html_()
    upper = solver.report.plot(axes=Figure().subplots()).lines[0].get_ydata()
    assert list(upper) == [step["bound.upper"] for step in solver.report.steps]
    with pytest.raises(chs.InvalidInputError, match='did you mean "mesh"'):
        solver.plot("mseh")
    solver.close()
    square.close()
    assert solver._repr_html_() is None and square._repr_html_() is None
