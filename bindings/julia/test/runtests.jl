using Chronospline
using SparseArrays
using Test

# A bar of length 2, from time 1 to 3, on 4 by 4 cells, with these values at its ends.
function bar(ends; data...)
    problem = Problem(box(2), (1, 3); data...)
    set_boundary!(problem, "left, right"; value = ends)
    return Solver(problem; splines_cells = 4, run_threads = 1)
end

bar_with_exact(u) = bar(u; exact = u)

solve_and_bound!(solver) = bound!(solve!(assemble!(solver)))

solution_norm(solver) = report_value(solve_and_bound!(solver), "bound.norm")

# The exception that `f` throws, or `nothing`.
function thrown(f)
    try
        f()
    catch exception
        return exception
    end
    return nothing
end

status_of(f) = thrown(f).status

@testset "Chronospline" begin
    include("everyday.jl")
    include("steps.jl")
    include("callbacks.jl")
    include("lifetimes.jl")
    include("tasks.jl")
    include("layers.jl")
    include("files.jl")
end
