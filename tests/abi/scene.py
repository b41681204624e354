"""Valid handles of every kind around a tiny problem, and all that can be seen of their state."""

import ctypes
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

from host import API, FUNCTIONS, Buffer, callback, fetch, message, succeed

STEPS = ("assemble", "solve", "bound", "record", "mark")
# Each checkpoint is flushed, which on a disk would take most of the time.
IN_MEMORY = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
INPUTS = {
    "level.csv": "t,level\n0,3\n4,3\n",
    "rod.txt": "# nurbs mesh v.2.1\n1 1 1\nPATCH 1\n1\n2\n0 0 1 1\n0 3\n1 1\n",
    "rod.toml": "geometry.file = 'rod.txt'\ntime.end = 1\n",
}


class Scene:
    """A rod of length 2 until time 1, on 2 by 2 cells, whose solver has taken some `steps`."""

    def __init__(self, steps: tuple[str, ...] = STEPS, source_calls_back: bool = False) -> None:
        self._folder = tempfile.TemporaryDirectory(dir=IN_MEMORY)
        self.folder = Path(self._folder.name)
        for name, text in INPUTS.items():
            (self.folder / name).write_text(text)
        self.owned: list[tuple[str, int]] = []
        self.called: set[str] = set()
        self.on_call: Callable[[str], None] = lambda type_: None
        self.callbacks = {type_: self._callback(type_) for type_ in API.callbacks}

        geometry = self.make("chs_geometry_box", Buffer("double", [2]), 1)
        definitions = self.make("chs_definitions_new")
        succeed("chs_definitions_add_constant", definitions, b"old", 3)
        field = source = self.make("chs_field_formula", b"exp(x - t)")
        if source_calls_back:
            source = self.make("chs_field_callback", self.callbacks["chs_field_fn"], 0, 0, 0, 1, 1)
        problem = self.make("chs_problem_new", geometry, 0, 1)
        succeed("chs_problem_set", problem, b"source", source)
        succeed("chs_problem_set_boundary", problem, b"all", b"value", field)
        succeed("chs_problem_add_point", problem, b"sensor", Buffer("double", [1]), 1)
        self.solver = self._solver(problem, steps)
        self.handles = {
            "chs_geometry": geometry,
            "chs_definitions": definitions,
            "chs_field": field,
            "chs_problem": problem,
            "chs_solver": self.solver,
        }

    def _solver(self, problem: int, steps: tuple[str, ...]) -> int:
        solver = self.make("chs_solver_new", problem)
        for key, value in {b"splines.cells": 2, b"adapt.max_steps": 0, b"run.threads": 1}.items():
            succeed("chs_solver_set_option", solver, key, value)
        succeed("chs_solver_save", solver, self.path("rod.chk"))
        for step in steps:
            succeed(f"chs_solver_{step}", solver)
        owner = (None, self.callbacks["chs_destructor_fn"])
        for hook in ("interrupt", "linear_solver"):
            succeed(f"chs_solver_set_{hook}", solver, self.callbacks[f"chs_{hook}_fn"], *owner)
        succeed("chs_solver_keep_checkpoint", solver, self.path("kept.chk"), 0)
        succeed("chs_solver_keep_series", solver, self.path("kept.pvd"), Buffer("double", [1]), 1)
        succeed("chs_solver_keep_slabs", solver, 1)
        return solver

    def _callback(self, type_: str) -> Any:
        def body(*arguments: Any) -> int:
            self.called.add(type_)
            if type_ == "chs_field_fn":
                ctypes.memset(arguments[-1], 0, 8 * arguments[1])
            self.on_call(type_)
            return 0

        return callback(type_, body)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.on_call = lambda type_: None
        self._free_from(0)
        self._folder.cleanup()

    def _free_from(self, first: int) -> None:
        while len(self.owned) > first:
            kind, handle = self.owned.pop()
            FUNCTIONS[f"{kind}_free"](handle)

    def make(self, name: str, *arguments: Any) -> int:
        """A new handle, which is freed with the scene."""
        handle = fetch(name, *arguments)
        assert handle, f"{name}: {message()}"
        self.owned.append((API.functions[name].parameters[-1].type.base, handle))
        return handle

    def path(self, name: str) -> bytes:
        """The path of a file in the scene's folder."""
        return bytes(self.folder / name)

    def _checkpoint(self, solver: int) -> bytes:
        succeed("chs_solver_save", solver, self.path("state.chk"))
        content = (self.folder / "state.chk").read_bytes()
        (self.folder / "state.chk").unlink()
        return content

    def _knows(self, name: bytes) -> bool:
        field = fetch("chs_field_formula_with", name, self.handles["chs_definitions"])
        succeed("chs_field_free", field)
        return field is not None

    def state(self) -> dict[str, Any]:
        """What a refused call must leave as it is. A checkpoint holds the options and the report."""
        geometry, field = self.handles["chs_geometry"], self.handles["chs_field"]
        first = len(self.owned)
        other = self.make("chs_problem_new", geometry, 0, 1)
        succeed("chs_problem_set", other, b"source", field)
        state = {
            "solver": self._checkpoint(self.solver),
            "system": fetch("chs_solver_size", self.solver, b"rows"),
            "problem": self._checkpoint(self.make("chs_solver_new", self.handles["chs_problem"])),
            "geometry and field": self._checkpoint(self.make("chs_solver_new", other)),
            "definitions": [self._knows(name) for name in (b"old", b"new", b"new(t)")],
            "files": {path.name: path.read_bytes() for path in self.folder.iterdir()},
            "a destructor ran": "chs_destructor_fn" in self.called,
        }
        self._free_from(first)
        return state | {"handles": FUNCTIONS["chs_live_handles"]()}

    def expect_hooks_and_kept_files(self) -> None:
        """Runs two slabs of time, which shows those settings that no checkpoint holds."""
        succeed("chs_solver_set_option", self.solver, b"slabs.count", 2)
        self.called.clear()
        succeed("chs_solver_run", self.solver, None, None, Buffer("int32_t", [0]))
        assert self.called == {"chs_interrupt_fn", "chs_linear_solver_fn"}
        assert (self.folder / "kept.chk").exists() and (self.folder / "kept.pvd").exists()
        succeed("chs_solver_draw", self.solver, self.path("first.svg"), b"mesh", b"time=0.25")
