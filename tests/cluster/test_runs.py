"""Any number of ranks gives the serial run's results."""

import re
from functools import cache

import pytest
from runs import COMMAND, EXAMPLES, HERE, launch, leaves, solve

ONE_MESH = {"adapt.max_steps": 0, "solver.tolerance": 1e-12, "bound.bracket": "never"}
# The quarter of the parameters near a corner is refined, and a part of that again.
BOXES = {
    2: "0,0,0, 0.5,0.75,0.75, 0,0.25,0.25, 0.25,0.5,0.5",
    3: "0,0,0,0, 0.5,0.75,0.5,0.75",
}
MESHES = {
    "corner.toml": {"splines.cells": "8,8,4", "splines.refine": BOXES[2]},
    "cube.toml": {"splines.cells": 4, "splines.refine": BOXES[3]},
    "stream.toml": {"splines.cells": "8,8,4", "splines.refine": BOXES[2]},
    EXAMPLES / "forging.toml": {"splines.cells": "12,12,1", "adapt.relative_tolerance": 10},
}
TOLERANCES = {"corner.toml": 0.004, "cube.toml": 0.016}


@cache
def on_one_mesh(ranks, file, *words):
    return solve(ranks, file, ONE_MESH | MESHES[file], *words)


@cache
def adaptively(ranks, file):
    return solve(ranks, file, {"adapt.relative_tolerance": TOLERANCES[file]})


def assert_same(report, serial):
    def near(x):
        return pytest.approx(x, rel=1e-7, abs=1e-10) if isinstance(x, float) else x

    assert leaves(report) == {path: near(x) for path, x in leaves(serial).items()}


@pytest.mark.parametrize("file", ["corner.toml", "cube.toml"])
def test_one_mesh_has_the_serial_error_and_bound(ranks, file):
    report, serial = on_one_mesh(ranks, file), on_one_mesh(0, file)
    assert_same(report, serial)
    (step,) = report["steps"]
    assert report["guaranteed"] and step["error"]["energy"] <= step["bound"]["upper"]
    assert step["iterations"] <= 1.5 * serial["steps"][0]["iterations"]


@pytest.mark.parametrize("file", ["stream.toml", EXAMPLES / "forging.toml"])
def test_so_has_a_problem_that_changes_with_time(file):
    assert_same(on_one_mesh(3, file), on_one_mesh(0, file))


@pytest.mark.parametrize("file", TOLERANCES)
def test_the_tolerance_is_reached_with_as_many_unknowns(ranks, file):
    report, serial = adaptively(ranks, file), adaptively(0, file)
    last = report["steps"][-1]
    assert report["outcome"] == "converged" and len(report["steps"]) > 2
    assert last["unknowns"] == pytest.approx(serial["steps"][-1]["unknowns"], rel=0.02)
    assert last["bound"]["lower"] <= last["error"]["energy"] <= last["bound"]["upper"]


def test_each_rank_has_about_as_many_cells():
    report = adaptively(3, "corner.toml")
    least, most = re.search(r"3 ranks had (\d+) to (\d+) cells", report["said"]).groups()
    mean = report["steps"][-1]["cells"] / 3
    assert 0.9 * mean <= int(least) <= mean <= int(most) <= 1.1 * mean


def test_a_rank_may_own_no_cell():
    settings = {"splines.cells": 1, "adapt.max_steps": 2}
    file = EXAMPLES / "paper" / "default" / "1.toml"
    reports = [solve(ranks, file, settings, status=1) for ranks in (4, 0)]
    assert reports[0]["steps"][0]["cells"] == 1
    sizes = [[step["unknowns"] for step in report["steps"]] for report in reports]
    errors = [report["steps"][-1]["error"]["energy"] for report in reports]
    assert sizes[0] == sizes[1] and errors[0] == pytest.approx(errors[1], rel=1e-7)


def test_a_caveat_on_one_rank_reaches_the_report(tmp_path):
    file = tmp_path / "spike.toml"
    source = "1 / ((x - 0.9)^2 + (y - 0.9)^2 + (t - 0.9)^2)"
    file.write_text(f'geometry.box = [1, 1]\ntime.end = 1\nequation.source = "{source}"')
    report = solve(4, file, ONE_MESH | {"splines.cells": 8})
    assert [caveat.split(":")[0] for caveat in report["caveats"]] == ["unbounded_data"]


@pytest.mark.parametrize(
    "options", ["-pc_type asm -sub_pc_type lu", "-ksp_type bcgs", "-ksp_type preonly -pc_type lu"]
)
def test_petsc_takes_its_options(options):
    report = on_one_mesh(2, "corner.toml", *options.split(), "-ksp_view", "ascii:stderr")
    assert f"type: {options.split()[1]}" in report["said"]
    assert_same(report, on_one_mesh(0, "corner.toml"))


def test_a_solve_that_fails_says_so():
    words = [HERE / "cube.toml", "--set=solver.method=multigrid", "-ksp_max_it", 1]
    said = launch(2, COMMAND, "solve", *words, status=1).stderr
    assert said.count("did not converge in 1 steps: DIVERGED_ITS") == 1


def test_bad_input_on_one_rank_is_told_once(tmp_path):
    # The source is no number in one corner alone.
    file = tmp_path / "root.toml"
    file.write_text('geometry.box = [1, 1]\ntime.end = 1\nequation.source = "sqrt(1.9 - x - y)"')
    said = launch(3, COMMAND, "solve", file, status=2).stderr
    assert said.count("error:") == 1 and "source" in said
    programs = [COMMAND, "solve", file, ":", "-n", 1, COMMAND, "solve", tmp_path / "absent.toml"]
    said = launch(1, *programs, status=2).stderr
    assert said.count("error:") == 1 and "absent.toml" in said


def test_ranks_with_different_options_do_not_hang():
    words = [COMMAND, "solve", HERE / "corner.toml", "--set=adapt.max_steps=0"]
    said = launch(1, *words, ":", "-n", 1, *words, "--set=bound.bracket=never", status=2).stderr
    assert "lost step" in said


def test_a_missing_component_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("CHRONOSPLINE_PETSC", str(tmp_path / "absent.so"))
    words = [COMMAND, "solve", HERE / "cube.toml", "--set=adapt.max_steps=0"]
    assert "-DCHRONOSPLINE_PETSC=ON" in launch(0, *words, "-ksp_monitor", status=2).stderr
    assert launch(2, *words, "--alone", "--json").stdout.count('"steps"') == 2
