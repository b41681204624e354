"""scripts/julia_calls.py finds each kind of fault that is put into the real package."""

import unittest

import julia_calls

# The file, a piece of it, what replaces that, and the words of the fault.
FAULTS = [
    ("calls.jl", "    finally\n", "    finally\n )\n", "not Julia"),
    ("geometry.jl", "    return geometry\nend", "    return geometry", "not Julia"),
    ("raw.jl", "(:chs_version), Int32", "(:chs_version), Int64", "chs_version has the types"),
    ("raw.jl", "(Ptr{Float64}, Csize_t,", "(Ptr{Float64}, Cint,", "box has the types"),
    ("raw.jl", "(Ptr{chs_field},)", "(Ptr{chs_solver},)", "field_free has the types"),
    ("raw.jl", "(Ptr{chs_field},)", "(Ptr{Ptr{chs_field}},)", "field_free has the types"),
    ("raw.jl", "(Ptr{chs_field},)", "(Ptr{chs_field})", "must be a tuple"),
    ("raw.jl", "(Ptr{chs_field},), field)", "(Ptr{chs_field},))", "takes 1 arguments"),
    ("raw.jl", "read(path, geometry)", "read(geometry, path)", "in their order"),
    ("raw.jl", "(:chs_version)", "(:chs_edition)", "no function chs_edition"),
    ("solver.jl", "Int32, Csize_t, Csize_t,", "Int32, Csize_t,", "progress_fn has the types"),
    ("solver.jl", "(call_interrupt, Int32", "(call_interrupt, Cvoid", "interrupt_fn has the types"),
    ("solver.jl", "(call_interrupt,", "(call_field,", "call_field needs 1 parameters"),
    ("solver.jl", "(call_interrupt,", "(call_nobody,", "call_nobody needs one method"),
    ("solver.jl", "size(solver, name, n)", "size(solver, n)", "takes 3 arguments"),
    ("solver.jl", "size(solver, name, n)", "size(solver, name, n...)", "plain arguments"),
    ("problem.jl", "(callback), C_NULL, 0,", "(callback), 0, C_NULL,", "cannot be 0"),
    ("calls.jl", "Raw.CHS_OK", "Raw.CHS_FINE", "CHS_FINE is not defined"),
    ("calls.jl", "task = current_task()", "task = @cfunction(f, Cint, ())", "must be an argument"),
    ("calls.jl", "task = current_task()", "task = @ccall f()::Cint", "use ccall"),
    ("steps.jl", "function mark!(", "function marc!(", "mark! is not defined"),
]


class Faults(unittest.TestCase):
    def test_the_package_has_none(self):
        self.assertEqual(julia_calls.faults(julia_calls.sources()), [])

    def test_each_is_found(self):
        for name, old, new, words in FAULTS:
            with self.subTest(new):
                files, path = julia_calls.sources(), f"bindings/julia/src/{name}"
                self.assertIn(old, files[path])
                files[path] = files[path].replace(old, new, 1)
                self.assertIn(words, "\n".join(julia_calls.faults(files)))


if __name__ == "__main__":
    unittest.main()
