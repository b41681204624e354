@testset "tasks may take turns within closures" begin
    expected = solution_norm(formula_bar())
    function polite(x, t)
        yield()
        return x[1, :] .* (t .- 1)
    end
    tasks = [@async(solution_norm(bar(0; source = Field(polite; batch = true)))) for _ in 1:3]
    @test all(isapprox(expected), fetch.(tasks))
end

@testset "a closure's exception stays in its task" begin
    function failing(k)
        solver = bar(0; source = (x, t) -> (yield(); throw(DomainError(k))))
        return thrown(() -> run!(solver)).val
    end
    @test fetch.([Threads.@spawn(failing(k)) for k in 1:4]) == 1:4
end

# A thread that waits in the library for its turn must not hold up the other's collection.
@testset "threads may read one solver" begin
    solver = solve!(assemble!(bar_with_exact("x + t")))
    set_interrupt!(solver, () -> (Libc.systemsleep(0.01); GC.gc(false); false))
    # So many points are work for the solver's threads.
    values, n = zeros(8), 100
    Threads.@threads :static for k in 1:8
        values[k] = last(evaluate(solver, fill(k / 4, 1, n), ones(n)))
    end
    @test isapprox(values, (1:8) / 4 .+ 1)
end

Sys.isunix() && @testset "Ctrl-C stops a run, which keeps its steps" begin
    # As in the REPL. A script would end at once.
    Base.exit_on_sigint(false)
    solver = set_options!(formula_bar(); tolerance = 1e-12, max_unknowns = 200_000)
    steps = Ref(0)
    function press_later(state)
        state.event == :step && (steps[] += 1) == 2 || return nothing
        run(`sh -c "sleep 0.2; kill -INT $(getpid())"`; wait = false)
        return nothing
    end
    @test_throws InterruptException run!(solver; progress = press_later)
    Base.exit_on_sigint(!isinteractive())
    @test current_size(solver, "steps") >= 2
    @test run!(set_options!(solver; tolerance = 1))
end
