"""
A domain in space, from `box`, `nurbs_patch`, `join_geometries` or `read_geometry`. One that moves is
from `moving_geometry` or `space_time_patch`.
"""
mutable struct Geometry <: Handle{Raw.chs_geometry}
    pointer::Ptr{Raw.chs_geometry}
end

release(geometry::Geometry) = Raw.chs_geometry_free(geometry)

describe(geometry::Geometry) = "$(ndims(geometry))D"

function Base.ndims(geometry::Geometry)
    return Int(fetch_number(d -> Raw.chs_geometry_dimension(geometry, d), Csize_t))
end

"The number of patches."
function patch_count(geometry::Geometry)
    return Int(fetch_number(n -> Raw.chs_geometry_patch_count(geometry, n), Csize_t))
end

"A box with one corner at the origin, from 1, 2 or 3 side lengths."
function box(sides::Real...)
    lengths = reals(sides)
    return created(made -> Raw.chs_geometry_box(lengths, length(lengths), made), Geometry(C_NULL))
end

"""
    nurbs_patch(degrees, knots, control_points; weights)

One NURBS patch, with a degree and a knot vector per axis. `control_points[:, i, j]` is a Cartesian
point; the points may also be the columns of a matrix, with the first axis fastest.
"""
function nurbs_patch(degrees, knots, control_points::AbstractArray; weights = Float64[])
    p, counts, joined, points, w = nurbs_arrays(degrees, knots, control_points, weights)
    return created(Geometry(C_NULL)) do made
        Raw.chs_geometry_patch(
            p, length(p), counts, length(counts), joined, length(joined),
            points, length(points), w, length(w), made,
        )
    end
end

"Like `nurbs_patch`, with time as the last axis and coordinate: the domain that it sweeps out."
function space_time_patch(degrees, knots, control_points::AbstractArray; weights = Float64[])
    p, counts, joined, points, w = nurbs_arrays(degrees, knots, control_points, weights)
    return created(Geometry(C_NULL)) do made
        Raw.chs_geometry_space_time(
            p, length(p), counts, length(counts), joined, length(joined),
            points, length(points), w, length(w), made,
        )
    end
end

function nurbs_arrays(degrees, knots, control_points, weights)
    expect_size(size(control_points, 1), length(degrees), "rows of control points")
    counts = Int64[length(axis) for axis in knots]
    joined = Float64[knot for axis in knots for knot in axis]
    return integers(degrees), counts, joined, reals(control_points), reals(weights)
end

"""
    moving_geometry(frames, times; degree = 1)

The domain that is each of `frames` at its time. With `length(frames) + degree + 1` times, these are
the knots of a spline in time, whose coefficients are the frames.
"""
function moving_geometry(frames, times; degree::Integer = 1)
    degree >= 0 || throw(ArgumentError("the degree cannot be $degree"))
    kept = Geometry[frame for frame in frames]
    pointers = Ptr{Raw.chs_geometry}[frame.pointer for frame in kept]
    t = reals(times)
    make = made -> Raw.chs_geometry_moving(pointers, length(pointers), degree, t, length(t), made)
    geometry = GC.@preserve kept created(make, Geometry(C_NULL))
    return geometry
end

"The domain that consists of the patches of all `parts`, numbered in that order."
function join_geometries(parts::Geometry...)
    kept = Geometry[part for part in parts]
    pointers = Ptr{Raw.chs_geometry}[part.pointer for part in kept]
    make = made -> Raw.chs_geometry_join(pointers, length(pointers), made)
    geometry = GC.@preserve kept created(make, Geometry(C_NULL))
    return geometry
end

"Reads a geometry file."
function read_geometry(path::AbstractString)
    return created(made -> Raw.chs_geometry_read(path, made), Geometry(C_NULL))
end
