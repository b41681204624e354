"""
Adaptive space-time isogeometric analysis with a guaranteed error bound; see docs/julia.md.
"""
module Chronospline

import Libdl
using SparseArrays: SparseMatrixCSC

export ChronosplineError, Geometry, Field, Definitions, Problem, Solver
export box, nurbs_patch, join_geometries, read_geometry
export moving_geometry, space_time_patch, patch_count
export define!, define_table!, read_tables!, set_data!, set_boundary!
export add_point!, add_mean!, add_heat_flow!, record!, report_array, output_history
export read_solver, parse_solver, set_option!, set_options!, option_meanings, run!, set_interrupt!
export distribute!, current_size, report_value, report_text, is_guaranteed, evaluate, evaluate_parameters
export assemble!, solve!, bound!, bracket!, error_identity!, mark!, refine!
export error_indicators, current_marks, set_marks!
export mesh_cells, spline_degrees, basis_functions, solution_coefficients, bezier_extraction
export system_matrix, right_side, row_functions, set_linear_solver!
export set_solution!, set_free_solution!, set_tensor_solution!, set_time_steps!
export write_result, write_html, write_geometry, write_figure, save_checkpoint, load_checkpoint
export keep_checkpoint!, keep_series!, keep_slabs!

include("raw.jl")
include("calls.jl")
include("callbacks.jl")
include("geometry.jl")
include("problem.jl")
include("solver.jl")
include("steps.jl")
include("files.jl")

function __init__()
    name = get(ENV, "CHRONOSPLINE_LIBRARY", "libchronospline")
    library = Libdl.dlopen(name; throw_error = false)
    if library === nothing
        error("cannot load $name; set CHRONOSPLINE_LIBRARY to the path of the shared library")
    end
    Raw.LIBRARY[] = library
    checked(() -> Raw.chs_check_version(Raw.CHS_HEADER_VERSION))
    return nothing
end

"The version of the loaded library."
function library_version()
    number = Int(Raw.chs_version())
    return VersionNumber(div(number, 10000), rem(div(number, 100), 100), rem(number, 100))
end

"The number of handles in this process that are neither closed nor collected."
live_handles() = Int(Raw.chs_live_handles())

end
