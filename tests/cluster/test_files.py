"""Files of a distributed run."""

from xml.etree import ElementTree

import numpy as np
import pytest
from runs import COMMAND, HERE, launch, solve
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

SETTINGS = {"adapt.max_steps": 1, "bound.bracket": "never", "solver.tolerance": 1e-12}


def read(path):
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    arrays = {"position": vtk_to_numpy(grid.GetPoints().GetData())}
    for data in (grid.GetPointData(), grid.GetCellData()):
        count = data.GetNumberOfArrays()
        arrays |= {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i)) for i in range(count)}
    return arrays


def test_vtk_joins_the_pieces_into_the_serial_files(tmp_path):
    listed = {}
    for ranks, ending in ((3, "pvtu"), (0, "vtu")):
        folder = tmp_path / ending
        files = [f"--write=paraview={folder}/run.pvd", f"--write=vtu={folder}/whole.{ending}"]
        solve(ranks, "corner.toml", SETTINGS | {"slabs.count": 2}, *files)
        slices = [own.get("file") for own in ElementTree.parse(folder / "run.pvd").iter("DataSet")]
        listed[ending] = [folder / name for name in [*slices[::10], f"whole_slab0002.{ending}"]]
    assert len(list((tmp_path / "pvtu").glob("run_0020_rank*.vtu"))) == 3
    for pieces, whole in zip(*listed.values(), strict=True):
        joined, serial = read(pieces), read(whole)
        assert pieces.suffix == ".pvtu" and joined.keys() == serial.keys()
        for name, values in serial.items():
            np.testing.assert_allclose(joined[name], values, rtol=1e-3, atol=1e-8)


def test_a_checkpoint_goes_on_with_any_number_of_ranks(tmp_path):
    file = tmp_path / "run.chk"
    solve(3, "corner.toml", SETTINGS, "--checkpoint", file)
    for ranks, steps in ((2, 2), (0, 3)):
        resumed = solve(
            ranks, "corner.toml", SETTINGS | {"adapt.max_steps": steps}, "--resume", file
        )
    serial = solve(0, "corner.toml", SETTINGS | {"adapt.max_steps": 3})
    for own, other in zip(resumed["steps"], serial["steps"], strict=True):
        assert own["unknowns"] == other["unknowns"]
        assert own["error"] == pytest.approx(other["error"], rel=1e-6)


def test_a_file_that_rank_0_cannot_write_ends_all():
    words = [HERE / "corner.toml", "--checkpoint", "/dev/full"]
    assert launch(2, COMMAND, "solve", *words, status=2).stderr.count("cannot write") == 1
