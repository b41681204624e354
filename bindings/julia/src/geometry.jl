"A domain in space, from `box`, `nurbs_patch`, `join_geometries` or `read_geometry`."
mutable struct Geometry <: Handle{Raw.chs_geometry}
    pointer::Ptr{Raw.chs_geometry}
end

release(geometry::Geometry) = Raw.chs_geometry_free(geometry)

describe(geometry::Geometry) = "$(ndims(geometry))D"

function Base.ndims(geometry::Geometry)
    return Int(fetch_number(d -> Raw.chs_geometry_dimension(geometry, d), Csize_t))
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
    expect_size(size(control_points, 1), length(degrees), "rows of control points")
    p = integers(degrees)
    counts = Int64[length(axis) for axis in knots]
    joined = Float64[knot for axis in knots for knot in axis]
    points = reals(control_points)
    w = reals(weights)
    return created(Geometry(C_NULL)) do made
        Raw.chs_geometry_patch(
            p, length(p), counts, length(counts), joined, length(joined),
            points, length(points), w, length(w), made,
        )
    end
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
