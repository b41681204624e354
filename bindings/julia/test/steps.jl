@testset "the steps alone give what a run gives" begin
    by_run = set_options!(bar_with_exact("exp(x - t)"); adapt_max_steps = 1)
    run!(by_run)
    by_hand = solve_and_bound!(bar_with_exact("exp(x - t)"))
    indicators = error_indicators(by_hand)
    marks = current_marks(mark!(by_hand))
    @test argmax(indicators.in_space + indicators.in_time) in marks.cells
    @test_throws ArgumentError set_marks!(by_hand, [0])
    refine!(set_marks!(by_hand, marks.cells, marks.axes))
    error_identity!(bracket!(solve_and_bound!(by_hand)))
    for name in ("unknowns", "bound.upper", "bound.lower", "bound.identity")
        @test report_value(by_hand, name) == report_value(by_run, name)
    end
end

@testset "the extraction gives the solution on every cell" begin
    solver = bar_with_exact("x")
    set_options!(solver; splines_degree = [2, 3], splines_refine = [0, 0, 0.5, 0.75])
    @test spline_degrees(solver) == [2, 3]
    given = [sin(i * i) for i in 1:current_size(solver, "unknowns")]
    @test solution_coefficients(set_solution!(solver, given)) == given
    # The Bernstein polynomials of degree 2 at 1/4, times those of degree 3 at 2/3.
    basis = [a * b for b in [1, 6, 12, 8] / 27 for a in [9, 6, 1] / 16]
    cells = mesh_cells(solver)
    for cell in eachindex(cells.patches)
        ends = cells.bounds[:, :, cell]
        xi = fill((3 * ends[1, 1] + ends[2, 1]) / 4, 1, 1)
        tau = [(ends[1, 2] + 2 * ends[2, 2]) / 3]
        value = only(evaluate_parameters(solver, "value", xi, tau; patch = cells.patches[cell]))
        extraction = bezier_extraction(solver, cell)
        polynomial = extraction.coefficients * given[extraction.functions]
        @test isapprox(sum(basis .* polynomial), value; atol = 1e-13)
    end
end

@testset "the exported system has the same solution" begin
    solver = solve_and_bound!(bar_with_exact("exp(x - t)"))
    upper = report_value(solver, "bound.upper")
    matrix = system_matrix(solver)
    @test matrix isa SparseMatrixCSC{Float64,Int64}
    solution = matrix \ right_side(solver)
    free = row_functions(solver)
    @test isapprox(solution, solution_coefficients(solver)[free])
    # Of 6 by 6 functions, those at both ends and at the start are fixed.
    indices = basis_functions(solver).indices
    @test extrema(indices[1, free]) == (2, 5)
    @test extrema(indices[2, free]) == (2, 6)
    bound!(set_free_solution!(solver, solution))
    @test isapprox(report_value(solver, "bound.upper"), upper)
end

# Coefficients at the Greville points reproduce u = x + 10 t.
@testset "tensor coefficients have time last" begin
    solver = bar_with_exact("x + 10*t")
    greville = [0, 1, 3, 5, 7, 8] / 4
    set_tensor_solution!(solver, [x + 10 * (1 + s) for x in greville, s in greville])
    @test isapprox(evaluate(solver, [0.3], 2.2), 22.3)
    times = [1, 1.5, 3]
    history = [x + 10 * t for x in greville, t in times]
    @test_throws DimensionMismatch set_time_steps!(solver, times, permutedims(history))
    set_time_steps!(solver, times, history)
    @test current_size(solver, "unknowns") == 18
    @test isapprox(evaluate(solver, [0.3], 2.2), 22.3)
end
