# The splines hold u = x^2 + 3xy + 4t, which solves 2 du/dt - 3 laplace(u) = 2, exactly.
@testset "a polynomial on a sheared patch" begin
    knots = ([0, 0, 1, 1], [5, 5, 7, 7])
    corners = [0 2 1 3; 0 0 1 1]
    @test_throws DimensionMismatch nurbs_patch((1, 1), knots, permutedims(corners))
    geometry = join_geometries(nurbs_patch((1, 1), knots, corners))
    @test ndims(geometry) == 2
    u = Field("x^2 + 3*x*y + 4*t")
    problem = Problem(geometry, (0, 1); source = 2, capacity = 2, diffusivity = 3, initial = u)
    set_boundary!(problem, "all", "value", u)
    solver = Solver(problem; splines_cells = (1, 2, 1), solver_method = :direct)
    solve!(assemble!(solver))

    x = [1 2; 0.5 0.25]
    expected = [4.5 9.5; 3.5 4.75; 3 6; 4 4]
    @test isapprox(evaluate(solver, "value, gradient, rate", x, [0.5, 1]), expected)
    @test isapprox(evaluate(solver, x, [0.5, 1]), [4.5, 9.5])
    @test isapprox(evaluate(solver, "gradient", (1, 0.5), 0.5), [3.5, 3])
    @test isapprox(evaluate(solver, [1, 0.5], 0.5), 4.5)
    found = evaluate_parameters(solver, "position, value", x[:, 1:1], [0.25])
    @test isapprox(vec(found), [2.5, 0.5, 11])
    @test_throws DimensionMismatch evaluate(solver, x, [0.5])
    @test_throws ArgumentError evaluate_parameters(solver, "value", x, [0, 0]; patch = 0)
    @test status_of(() -> evaluate(solver, [9, 9], 0)) == :invalid_input
end

@testset "a run meets its tolerance" begin
    solver = bar_with_exact("sin(2*x) * exp(-t)")
    @test repr(solver) == "Solver(1D, no step yet)"
    set_options!(solver; adapt_tolerance = 1e-9, adapt_max_steps = 1, adapt_by_direction = false)
    @test !run!(solver)
    @test report_text(solver, "outcome") == "step_limit"
    set_options!(solver; adapt_tolerance = 1e-2, adapt_max_steps = 20)
    @test run!(solver)
    @test is_guaranteed(solver)
    @test report_text(solver, "caveats") == ""
    @test 0 < report_value(solver, "error.energy") <= report_value(solver, "bound.upper") <= 1e-2
    @test report_value(solver, "unknowns"; step = 1) == 36
    @test report_value(solver, "unknowns"; step = -current_size(solver, "steps")) == 36
    @test occursin("guaranteed error", repr(solver))
end

# With ramp = 1 + 2t and level = 3, the solution is x (2 - x) (t - 1).
@testset "files and definitions" begin
    folder = mktempdir()
    write(joinpath(folder, "level.csv"), "t,level\n0,3\n4,3\n")
    definitions = Definitions()
    define!(definitions, "length", 2)
    define!(definitions, "shape", "x * (length - x)")
    define_table!(definitions, "ramp", [0, 2, 4], [1, 5, 9])
    read_tables!(definitions, "level", joinpath(folder, "level.csv"); interpolation = :step)
    solver = bar(0; source = Field("shape + ramp(t) - level(t)", definitions))
    @test isapprox(evaluate(solve_and_bound!(solver), [0.5], 2.5), 0.5 * 1.5 * 1.5)

    segment = joinpath(folder, "segment.txt")
    @test status_of(() -> read_geometry(segment)) == :file_error
    write(segment, "# nurbs mesh v.2.1\n1 1 1\nPATCH 1\n1\n2\n0 0 1 1\n0 3\n1 1\n")
    @test repr(read_geometry(segment)) == "Geometry(1D)"
    content = "geometry.file = 'segment.txt'\ntime.end = 1\nequation.exact = 'x'\nsplines.cells = 3"
    @test current_size(parse_solver(content, folder), "cells") == 9
    write(joinpath(folder, "bar.toml"), content)
    @test current_size(read_solver(joinpath(folder, "bar.toml"); splines_cells = 2), "cells") == 4
end

@testset "errors and handles" begin
    @test Chronospline.library_version() == pkgversion(Chronospline)
    @test haskey(Dict(option_meanings()), "adapt.tolerance")
    solver = bar_with_exact("x")
    exception = thrown(() -> set_options!(solver; degree = 3, adapt_tolerence = 1))
    @test spline_degrees(solver) == [2, 2]
    @test spline_degrees(set_options!(solver; degree = 4, splines_degree = 3)) == [3, 3]
    @test exception isa ChronosplineError
    @test occursin("adapt.tolerance", sprint(showerror, exception))
    @test status_of(() -> solve!(solver)) == :out_of_order
    close(solver)
    close(solver)
    @test repr(solver) == "Solver(closed)"
    @test status_of(() -> run!(solver)) == :bad_handle
end
