"""Our files, as VTK's own reader and meshio see them."""

from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from meshes import annulus, diffusivity, solved
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import chronospline as chs


def read(path):
    """The grid, and its arrays by name. Both readers must find the same."""
    reader, complaints = vtkXMLUnstructuredGridReader(), []
    for event in ("ErrorEvent", "WarningEvent"):
        reader.AddObserver(event, lambda *what: complaints.append(what))
    reader.SetFileName(str(path))
    reader.Update()
    assert not complaints
    grid, mesh = reader.GetOutput(), meshio.read(path)
    arrays = {"points": vtk_to_numpy(grid.GetPoints().GetData())}
    for data in (grid.GetPointData(), grid.GetCellData(), grid.GetFieldData()):
        for k in range(data.GetNumberOfArrays()):
            arrays[data.GetArrayName(k)] = vtk_to_numpy(data.GetArray(k))
    cell_data = {name: np.concatenate(blocks) for name, blocks in mesh.cell_data.items()}
    theirs = {"points": mesh.points, **mesh.point_data, **cell_data, **mesh.field_data}
    assert theirs.keys() == arrays.keys()
    for name, values in theirs.items():
        assert_array_equal(values, arrays[name])
    assert sum(len(block) for block in mesh.cells) == grid.GetNumberOfCells()
    return grid, arrays


def check(name, solver, path, time):
    """Compares a slice, or with no time the whole mesh, with the solver's own evaluation."""
    (grid, arrays), cells, d = read(path), solver.cells(), solver.size("dimension")
    start, end = solver.slab_times
    boxes, axes = cells.bounds.copy(), d + (time is None)
    drawn = np.arange(len(boxes))
    if time is not None:
        tau, (early, late) = (time - start) / (end - start), boxes[:, d].T
        drawn = drawn[(early <= tau) & ((tau < late) | (late == 1))]
        boxes[:, d] = tau
        assert arrays["TimeValue"] == [time]
    assert_array_equal(arrays["cell"], drawn)
    assert_array_equal(arrays["level"], cells.levels[drawn])
    assert_array_equal(arrays["patch"], cells.patches[drawn] + 1)
    if solver.size("steps"):
        assert_array_equal(arrays["indicator"], np.sqrt(sum(solver.indicators()))[drawn])
    else:
        assert "indicator" not in arrays

    def ours(local, quantity):
        """At VTK's parameters of all cells, whose first runs backwards on a left-handed patch."""
        local, parts = np.pad(local[:, :axes], [(0, 0), (0, d + 1 - axes)]), {}
        for patch in range(solver.size("patches")):
            own, numbers = local.copy(), drawn[cells.patches[drawn] == patch]
            if (name, patch) in [("sheared pair", 1), ("block", 0)]:
                own[:, 0] = 1 - own[:, 0]
            lower, upper = boxes[numbers].transpose(2, 1, 0)[..., None]
            at = lower + own.T[:, None] * (upper - lower)
            found = solver.evaluate_parameters(*at, quantity=quantity, patch=patch)
            parts |= zip(numbers, found.reshape(len(numbers), len(own), -1), strict=True)
        return np.array([parts[number] for number in drawn])

    # All cells have one shape, so VTK's first tells the parameters of the nodes.
    first = grid.GetCell(0)
    local = np.reshape(first.GetParametricCoords(), (-1, 3))
    assert {grid.GetCellType(k) for k in range(len(drawn))} == {[68, 70, 72][axes - 1]}
    nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(len(drawn), len(local))
    points, expected = arrays["points"][nodes, :axes], ours(local, "position,time,value")
    assert_allclose(points, expected[..., :axes], rtol=0, atol=1e-13)
    assert_allclose(arrays["solution"][nodes], expected[..., -1], rtol=0, atol=1e-13)
    if time is None:
        assert_allclose(arrays["time"][nodes], expected[..., d], rtol=0, atol=1e-13)
    assert np.all(np.linalg.det(points[:, [1, 3, 4][:axes]] - points[:, :1]) > 0)

    # The gradient may jump at a cell's sides, so ours is taken just inside.
    gradient = ours(0.5 + (1 - 1e-11) * (local - 0.5), "gradient")
    matrices = diffusivity(name, cells.patches[drawn], expected[..., :d], expected[..., d])
    assert_allclose(
        arrays["heat_flux"][nodes, :d], -np.matvec(matrices, gradient), rtol=0, atol=1e-9
    )
    assert not arrays["heat_flux"][:, d:].any()

    # Between the nodes, VTK's interpolation is the spline itself.
    inside, shares = np.array([0.21, 0.83, 0.37]), np.empty(len(local))
    first.EvaluateLocation(reference(0), inside, np.empty(3), shares)
    expected = ours(inside[None], "position,time,value")[:, 0]
    assert_allclose(arrays["solution"][nodes] @ shares, expected[:, -1], rtol=0, atol=1e-12)
    # An arc is no polynomial. Its chords would be off by 2e-2.
    allowed = 2e-3 if name == "annulus" else 1e-12
    assert_allclose(shares @ points, expected[:, :axes], rtol=0, atol=allowed)


def rod(source="sin(pi*x) * exp(t)", **options):
    return chs.Solver(chs.Problem(chs.Geometry.box([1]), end=1, source=source), **options)


def entries(path):
    listed = ElementTree.parse(path).iter("DataSet")
    return [(float(entry.get("timestep")), path.with_name(entry.get("file"))) for entry in listed]


def test_a_series_has_the_active_cells_and_our_values(case, tmp_path):
    name, solver = case
    # The ends of the run, a time inside the finest cells, and one at which cells meet.
    times, path = [1, 1.17, 1.73, 2, 3], tmp_path / 'R&D "é" <1>.pvd'
    solver.write(path, times)
    assert [time for time, _ in entries(path)] == times
    for time, file in entries(path):
        check(name, solver, file, time)
    assert solver.size("levels") >= 3


def test_the_mesh_of_space_and_time_has_every_active_cell(case, tmp_path):
    name, solver = case
    if name == "block":
        with pytest.raises(chs.UnsupportedError, match="give a time"):
            solver.write(tmp_path / "all.vtu")
    else:
        solver.write(tmp_path / "all.vtu")
        check(name, solver, tmp_path / "all.vtu", None)


def test_the_heat_flux_is_finite_where_the_map_or_the_diffusivity_is_singular(tmp_path):
    sector = solved(annulus(inner=0), [], bound=False)
    bar = solved(chs.Geometry.box([1]), [], bound=False, data={"diffusivity": "sin(x)/x"})
    for solver in (sector, bar):
        solver.write(tmp_path / "one.vtu", 2)
        assert np.abs(read(tmp_path / "one.vtu")[1]["heat_flux"]).max() < 10


def test_a_callable_diffusivity_gives_the_flux_of_its_formula(tmp_path):
    fluxes = []
    for given in ("1 + x*t", lambda x, t: 1 + x * t):
        solver = solved(chs.Geometry.box([1]), [], bound=False, data={"diffusivity": given})
        solver.write(tmp_path / "rod.vtu")
        fluxes.append(read(tmp_path / "rod.vtu")[1]["heat_flux"])
    assert_allclose(*fluxes, rtol=0, atol=1e-10)


def test_a_series_grows_slab_by_slab(tmp_path):
    path, solver = tmp_path / "rod.pvd", rod(slabs_count=3, slabs_pause=True, max_steps=1)
    times, seen = [0, 0.2, 1 / 3, 0.5, 1], 0
    for count in (3, 4, 5):
        solver.run()
        solver.write(path, times)
        assert [time for time, _ in entries(path)] == times[:count]
        for time, file in entries(path)[seen:]:
            check("rod", solver, file, time)
        seen = count

    # Another run does not pass off the slices of this one as its own.
    before, other = path.read_text(), rod("x*t", slabs_count=3, max_steps=1)
    other.run()
    with pytest.raises(chs.OutOfOrderError, match="the time 0 is in a slab that"):
        other.write(path, times)
    assert path.read_text() == before
    other.write(path, other.slab_times)
    assert len(entries(path)) == 2


def test_bad_requests_are_refused_before_anything_is_written(tmp_path):
    solver = rod(max_steps=0)
    with pytest.raises(chs.OutOfOrderError, match="no solution"):
        solver.write(tmp_path / "a.pvd")
    solver.run()
    for name, times, error, reason in [
        ("a.pvd", [0, 1.5], chs.InvalidInputError, r"1.5 is outside \[0, 1\]"),
        ("a.pvd", [0.5, 0.5], chs.InvalidInputError, "must increase"),
        ("a.pvd", np.linspace(0, 1, 100_001), chs.LimitExceededError, "at most 100000"),
        ("a.vtu", np.nan, chs.InvalidInputError, "NaN is outside"),
        ("a.vtu", [0, 1], chs.InvalidInputError, "at most one time"),
        ("a.csv", 0, chs.InvalidInputError, "takes no time"),
        ("a.vtk", (), chs.InvalidInputError, "must end in .pvd"),
        ("absent/a.pvd", (), chs.FileError, "cannot write"),
    ]:
        with pytest.raises(error, match=reason):
            solver.write(tmp_path / name, times)
    assert not list(tmp_path.iterdir())
    solver.write(tmp_path / "a.pvd")
    assert_allclose([time for time, _ in entries(tmp_path / "a.pvd")], np.linspace(0, 1, 21))
