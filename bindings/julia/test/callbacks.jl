formula_bar() = bar(0; source = "x * (t - 1)")

@testset "a closure can fail and recover" begin
    mode = Ref(:throw)
    mine = DomainError([1], "mine")
    caller = current_task()
    function source(x, t)
        current_task() === caller || error("called in another task")
        mode[] == :throw && throw(mine)
        return mode[] == :nan ? NaN : x[1] * (t - 1)
    end
    solver = bar(0; source = Field(source; feature_length = 1, feature_duration = 1))
    @test thrown(() -> run!(solver)) === mine
    mode[] = :nan
    @test status_of(() -> run!(solver)) == :callback_failed
    mode[] = :work
    @test isapprox(solution_norm(solver), solution_norm(formula_bar()))
    @test is_guaranteed(solver)
end

@testset "a closure outlives its field and its problem" begin
    solver = bar(0; source = Field((x, t) -> x[1, :] .* (t .- 1); batch = true))
    GC.gc()
    GC.gc()
    @test isapprox(solution_norm(solver), solution_norm(formula_bar()))
    @test occursin("no_feature_size", report_text(solver, "caveats"))
    @test_throws DimensionMismatch run!(bar(0; source = Field((x, t) -> Float64[]; batch = true)))
end

@testset "progress can cancel and throw" begin
    solver = set_options!(formula_bar(); adapt_tolerance = 1e-9)
    finished = Int[]
    function watch(state)
        @test status_of(() -> close(solver)) == :busy
        state.event == :step && push!(finished, state.step)
        return state.step == 2 ? :cancel : nothing
    end
    @test status_of(() -> run!(solver; progress = watch)) == :cancelled
    @test finished == [1]
    @test_throws InterruptException run!(solver; progress = state -> throw(InterruptException()))
    @test current_size(solver, "steps") == 1
end

@testset "the hook can interrupt" begin
    solver = set_interrupt!(formula_bar(), () -> true)
    @test status_of(() -> assemble!(solver)) == :cancelled
    @test solution_norm(set_interrupt!(solver, nothing)) == solution_norm(formula_bar())
end

@testset "the host can solve the system" begin
    expected = solution_norm(formula_bar())
    solver = assemble!(formula_bar())
    set_linear_solver!(solver, (matrix, right, guess) -> error("mine"))
    @test_throws ErrorException solve!(solver)
    set_linear_solver!(solver, (matrix, right, guess) -> NaN * right)
    @test status_of(() -> solve!(solver)) == :callback_failed
    set_linear_solver!(solver, (matrix, right, guess) -> 2 * (matrix \ right))
    @test isapprox(solution_norm(solver), 2 * expected)
    @test isapprox(solution_norm(set_linear_solver!(solver, nothing)), expected)
end
