# What all calls into the library share: errors, handles, text and arrays.

"A failure of the library. `status` is a symbol such as `:invalid_input` or `:callback_failed`."
struct ChronosplineError <: Exception
    status::Symbol
    message::String
end

Base.showerror(io::IO, e::ChronosplineError) = print(io, "ChronosplineError: ", e.message)

# The task-local key under which a callback's exception waits until the library has returned.
const THROWN = :chronospline_thrown

# Runs `call`, which gives a status, and throws if it or one of its callbacks failed.
function checked(call)
    task = current_task()
    sticky = task.sticky
    # The library keeps state per thread, so a callback that yields must not move to another.
    task.sticky = true
    try
        # Ctrl-C must not unwind through the library. `guarded` lets it in where that is safe.
        status = disable_sigint(call)
        if haskey(task_local_storage(), THROWN)
            throw(task_local_storage(THROWN))
        elseif status != Raw.CHS_OK
            message = unsafe_string(Raw.chs_error_message())
            throw(ChronosplineError(get(Raw.CHS_STATUS_NAMES, status, :unknown), message))
        end
    finally
        delete!(task_local_storage(), THROWN)
        task.sticky = sticky
    end
    return nothing
end

# A mutable struct with a field `pointer::Ptr{T}`, and a method of `release`.
abstract type Handle{T} end

# Raw functions get the handle itself and not its pointer, so `ccall` keeps it from its finalizer.
Base.unsafe_convert(::Type{Ptr{T}}, handle::Handle{T}) where {T} = handle.pointer

Base.broadcastable(handle::Handle) = Ref(handle)

Base.isopen(handle::Handle) = handle.pointer != C_NULL

# Frees a handle now, without waiting for the garbage collector.
function Base.close(handle::Handle)
    checked(() -> release(handle))
    handle.pointer = C_NULL
    return nothing
end

function Base.show(io::IO, handle::Handle)
    print(io, nameof(typeof(handle)), "(", isopen(handle) ? describe(handle) : "closed", ")")
end

# Gives the empty `handle` the pointer that `make` writes to its argument.
function created(make, handle::Handle{T}) where {T}
    made = Ref{Ptr{T}}(C_NULL)
    checked(() -> make(made))
    handle.pointer = made[]
    return finalizer(collected, handle)
end

# A finalizer must not throw. The library refuses only a solver that is at work as Julia exits.
function collected(handle::Handle)
    release(handle) == Raw.CHS_OK && (handle.pointer = C_NULL)
    return nothing
end

# The number of type `T` that `query` writes to its argument.
function fetch_number(query, ::Type{T}) where {T}
    number = Ref{T}(0)
    checked(() -> query(number))
    return number[]
end

# The text that `query(buffer, capacity, written)` gives.
function fetch_text(query)
    written = Ref{Csize_t}(0)
    checked(() -> query(C_NULL, 0, written))
    buffer = zeros(UInt8, Int(written[]) + 1)
    checked(() -> query(buffer, length(buffer), written))
    return String(resize!(buffer, Int(written[])))
end

# Dense copies that keep their shape.
reals(numbers) = collect(Float64, numbers)
integers(numbers) = collect(Int64, numbers)

# C's number for the thing that Julia counts from 1.
function offset(number::Integer, what::AbstractString)
    number >= 1 || throw(ArgumentError("$what are numbered from 1, so there is no $number"))
    return Int64(number) - 1
end

function expect_size(found::Integer, expected::Integer, what::AbstractString)
    found == expected || throw(DimensionMismatch("expected $expected $what, not $found"))
    return nothing
end
