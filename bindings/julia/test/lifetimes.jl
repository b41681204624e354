# In a function of its own, nothing refers to what `f` made once it returns.
@noinline forgetting(f) = (f(); nothing)

function handles_after_collection()
    GC.gc()
    GC.gc()
    return Chronospline.live_handles()
end

@testset "the collector frees every kind of handle" begin
    before = handles_after_collection()
    held = Any[]
    forgetting() do
        geometry = box(1)
        problem = Problem(geometry, (0, 1))
        push!(held, geometry, Definitions(), Field(1), problem, Solver(problem))
    end
    @test handles_after_collection() == before + 5
    forgetting(() -> fill!(held, nothing))
    @test handles_after_collection() == before
end

@testset "a closure that captures its solver does not keep it" begin
    before = handles_after_collection()
    forgetting() do
        owner = Ref{Solver}()
        owner[] = bar(0; source = (x, t) -> isopen(owner[]) * x[1])
        set_interrupt!(owner[], () -> !isopen(owner[]))
        solve_and_bound!(owner[])
    end
    @test handles_after_collection() == before
end

@testset "a collection within a closure spares the running call" begin
    first_call = Ref(true)
    function source(x, t)
        first_call[] && forgetting(formula_bar)
        first_call[] && GC.gc()
        first_call[] = false
        return x[1] * (t - 1)
    end
    @test isapprox(solution_norm(bar(0; source)), solution_norm(formula_bar()))
end

@testset "a handle can be closed after its finalizer" begin
    geometry = box(1)
    finalize(geometry)
    @test !isopen(geometry)
    close(geometry)
    @test status_of(() -> ndims(geometry)) == :bad_handle
end
