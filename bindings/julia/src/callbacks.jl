# The functions that the library calls, and that lead to closures.

# Mutable, so that it has an address. Every handle that can call it refers to it, and so keeps it
# alive. No global does, so a closure that captures its own solver is still collected.
mutable struct Callback
    f::Any
end

# Runs `body(f)` with the closure behind `user`; it gives whether to stop. No exception may pass
# through the library, so one is left for `checked`, and no closure runs until that has thrown it.
function guarded(body, user::Ptr{Cvoid})
    haskey(task_local_storage(), THROWN) && return Int32(1)
    try
        callback = unsafe_pointer_to_objref(user)::Callback
        stop = reenable_sigint(() -> body(callback.f))
        return stop ? Int32(1) : Int32(0)
    catch exception
        task_local_storage(THROWN, exception)
        return Int32(1)
    end
end

# Closures get copies, which they may keep.
copied(address::Ptr, sizes...) = copy(unsafe_wrap(Array, address, map(Int, sizes)))

function hand_back(address::Ptr{Float64}, n::Integer, result)
    expect_size(length(result), Int(n), "numbers from the callback")
    copyto!(unsafe_wrap(Array, address, Int(n)), result)
    return nothing
end

# The matrix with these compressed rows, which count from 0. They are its transpose's columns.
function from_rows(starts::Vector{Int64}, columns::Vector{Int64}, entries::Vector{Float64})
    n = length(starts) - 1
    return copy(transpose(SparseMatrixCSC(n, n, starts .+ 1, columns .+ 1, entries)))
end

function call_field(user, n, d, x, t, result)
    return guarded(user) do f
        hand_back(result, n, f(copied(x, d, n), copied(t, n)))
        return false
    end
end

function call_progress(user, event, step, unknowns, upper, lower, target)
    return guarded(user) do f
        state = (
            event = get(Raw.CHS_EVENT_NAMES, event, :unknown),
            step = Int(step) + 1,
            unknowns = Int(unknowns),
            upper = upper,
            lower = lower,
            target = target,
        )
        return f(state) === :cancel
    end
end

function call_interrupt(user)
    return guarded(f -> f() === true, user)
end

function call_linear_solver(user, n, stored, starts, columns, entries, right, solution)
    return guarded(user) do f
        matrix = from_rows(copied(starts, n + 1), copied(columns, stored), copied(entries, stored))
        hand_back(solution, n, f(matrix, copied(right, n), copied(solution, n)))
        return false
    end
end
