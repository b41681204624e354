"""Solutions on meshes of several levels, for the tests of what is written of them."""

import numpy as np

import chronospline as chs

LINE, ARC = [0, 0, 1, 1], [0, 0, 0, 1, 1, 1]
SPACE, TIME, ALL = chs.Axes.SPACE, chs.Axes.TIME, chs.Axes.ALL


def solved(geometry, halvings, *, toward=0.37, bound=True, second=None, data=(), **options):
    """A solver whose finest cell near a point was halved along each of `halvings` in turn."""
    space = "+".join("xyz"[: geometry.dimension])
    problem = chs.Problem(geometry, start=1, end=3, source=f"5*sin(3*({space}) + 2*t)")
    problem.set(initial=f"cos({space})", **dict(data))
    if second:
        problem.set("2", **second)
    solver = chs.Solver(problem, **{"degree": 2, "threads": 2, "adapt_rings": 0, **options})
    for axes in halvings:
        bounds = solver.cells().bounds
        distances = np.linalg.norm(bounds.mean(axis=2) - toward, axis=1)
        solver.set_marks([distances.argmin()], axes)
        solver.refine()
    solver.assemble()
    solver.solve()
    if bound:
        solver.bound()
    return solver


def growing_rod():
    frames = [chs.Geometry.box([length]) for length in (1, 1.2, 2, 1.7)]
    # The motion is quadratic, and lasts longer than the problem.
    return chs.Geometry.moving(frames, [0, 0, 0, 1.8, 4, 4, 4], degree=2)


def annulus(inner=1):
    points = [[inner, 0], [2, 0], [inner, inner], [2, 2], [0, inner], [0, 2]]
    return chs.Geometry([1, 2], [LINE, ARC], points, [1, 1, 0.5**0.5, 0.5**0.5, 1, 1])


def pair(shear=0.0):
    """Two patches. The second has its axes swapped, which makes it left-handed."""
    first = [[0, 0], [1, 0], [shear, 1], [1 + shear, 1]]
    second = [[1, 0], [1 + shear, 1], [2, 0], [2.2 + shear, 1]]
    return chs.Geometry.join([chs.Geometry([1, 1], [LINE, LINE], net) for net in (first, second)])


def bent_block():
    """A left-handed body with a kink."""
    u, v, w = np.meshgrid([0, 0.5, 1], [0, 0.5, 1], [0, 1], indexing="ij")
    net = np.stack([u + 0.2 * v * v, v + 0.1 * (u == 0.5), -w - 0.2 * u * v], axis=-1)
    return chs.Geometry([1, 2, 1], [[0, 0, 0.4, 1, 1], ARC, LINE], net)


CASES = {
    "rod": lambda: solved(chs.Geometry.box([2]), [ALL, ALL, ALL], degree=[2, 3], cells=5),
    "growing rod": lambda: solved(growing_rod(), [SPACE, TIME, ALL, TIME], degree=3, cells=5),
    "annulus": lambda: solved(
        annulus(),
        [ALL, SPACE, TIME],
        toward=0.1,
        data={"diffusivity": [["1 + x*t", 0.3], [0.3, 2]]},
    ),
    "sheared pair": lambda: solved(
        chs.Geometry.moving([pair(), pair(0.5)], [1, 3]),
        [SPACE, TIME],
        toward=[0.95, 0.1, 0.1],
        second={"diffusivity": 4},
        cells=3,
    ),
    "block": lambda: solved(
        bent_block(),
        [SPACE, TIME],
        toward=0.05,
        bound=False,
        degree=[3, 2, 2, 2],
        cells=[2, 3, 2, 2],
    ),
}


def diffusivity(case, patches, position, time):
    """The matrices that the cases above give, at some points of each of some cells."""
    matrices = np.tile(np.eye(position.shape[-1]), (*time.shape, 1, 1))
    if case == "annulus":
        matrices[:] = [[1, 0.3], [0.3, 2]]
        matrices[..., 0, 0] += position[..., 0] * time
    if case == "sheared pair":
        matrices[patches == 1] *= 4
    return matrices


def positions(geometry, at, patch=0):
    """Our map, at parameters in columns."""
    solver = chs.Solver(chs.Problem(geometry, end=1), cells=1, threads=1)
    solver.set_solution(np.zeros(solver.size("unknowns")))
    found = solver.evaluate_parameters(*at, 0, quantity="position", patch=patch)
    return found.reshape(at.shape[1], -1).T
