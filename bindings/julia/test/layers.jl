segment(left, right) = nurbs_patch((1,), ([0, 0, 1, 1],), [left right])

function small_solver(problem; options...)
    return Solver(problem; splines_cells = 2, adapt_max_steps = 0, record_samples = 2, options...)
end

# The splines hold its solution: t + 2x on (0, 1), and t + x + 1 on (1, 2).
@testset "a wall of two layers is recorded" begin
    wall = join_geometries(segment(0, 1), segment(1, 2))
    problem = Problem(wall, (0, 2); source = 1, initial = "2*x")
    set_data!(problem, "diffusivity", (x, t) -> 2.0; on = 2)
    set_boundary!(problem, "2:right"; transfer = 1, ambient = "5 + t")
    add_point!(problem, "sensor", [1.5])
    add_mean!(problem, "skin"; on = 1, corners = ([0], [0.5]))
    add_heat_flow!(problem, "gain", "2:right")
    set_data!(problem, "initial", "x + 1"; on = [2])
    set_boundary!(problem, "left"; flux = -2)
    @test patch_count(wall) == 2
    @test status_of(() -> set_data!(problem, "source", 1; on = 3)) == :invalid_input

    solver = small_solver(problem)
    @test status_of(() -> output_history(solver, "skin")) == :out_of_order
    record!(solve_and_bound!(solver))
    @test isapprox(output_history(solver, "skin").values, [0.5, 1.5, 2.5])

    solver = small_solver(problem; slabs_count = 2, record_balance = true)
    begun = Int[]
    run!(solver; progress = state -> state.event == :slab && push!(begun, state.step))
    times, temperatures = output_history(solver, "sensor")
    @test begun == [1, 2]
    @test isapprox(temperatures, 2.5 .+ times)
    @test isapprox(report_array(solver, "outputs.gain.values"), [2, 2, 2])
    @test isapprox(report_value(solver, "balance.stored"), 4)
    @test report_array(solver, "solution.times") == [1, 2]
end

@testset "domains move" begin
    growing = moving_geometry([box(1), box(2)], [0, 1])
    curved = moving_geometry([box(1), box(3), box(2)], [0, 0, 0, 1, 1, 1]; degree = 2)
    swept = space_time_patch((1, 1), ([0, 0, 1, 1], [0, 0, 1, 1]), [0 1 0 4; 0 0 1 1])
    for (geometry, x) in ((growing, 1.5), (curved, 2.25), (swept, 2.5))
        solver = solve!(assemble!(small_solver(Problem(geometry, (0, 1); exact = "x + t"))))
        found = evaluate_parameters(solver, "position, value", ones(1, 1), [0.5])
        @test isapprox(vec(found), [x, x + 0.5])
    end
end
