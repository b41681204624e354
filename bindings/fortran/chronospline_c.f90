!> The C API as it is. include/chronospline.h documents it.
!>
!> Made by scripts/fortran_raw.py; do not edit.
module chronospline_c
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int32_t), parameter :: CHS_HEADER_VERSION = 100

  ! chs_status
  enum, bind(c)
    enumerator :: CHS_OK = 0
    enumerator :: CHS_INVALID_INPUT = 1
    enumerator :: CHS_UNSUPPORTED = 2
    enumerator :: CHS_FILE_ERROR = 3
    enumerator :: CHS_OUT_OF_ORDER = 4
    enumerator :: CHS_CALLBACK_FAILED = 5
    enumerator :: CHS_NOT_CONVERGED = 6
    enumerator :: CHS_LIMIT_EXCEEDED = 7
    enumerator :: CHS_CANCELLED = 8
    enumerator :: CHS_BAD_HANDLE = 9
    enumerator :: CHS_BUSY = 10
    enumerator :: CHS_INTERNAL_ERROR = 11
  end enum

  ! chs_event
  enum, bind(c)
    enumerator :: CHS_EVENT_STEP = 0
    enumerator :: CHS_EVENT_ASSEMBLE = 1
    enumerator :: CHS_EVENT_SOLVE = 2
    enumerator :: CHS_EVENT_BOUND = 3
    enumerator :: CHS_EVENT_BRACKET = 4
    enumerator :: CHS_EVENT_REFINE = 5
    enumerator :: CHS_EVENT_SLAB = 6
  end enum

  ! chs_axes
  enum, bind(c)
    enumerator :: CHS_AXES_FIRST = 1
    enumerator :: CHS_AXES_SECOND = 2
    enumerator :: CHS_AXES_THIRD = 4
    enumerator :: CHS_AXES_SPACE = 7
    enumerator :: CHS_AXES_TIME = 8
    enumerator :: CHS_AXES_ALL = 15
  end enum

  ! Callbacks
  abstract interface
    function chs_field_fn(user, count, dimension, x, t, values) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_size_t), value :: count
      integer(c_size_t), value :: dimension
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(in) :: t(*)
      real(c_double), intent(inout) :: values(*)
      integer(c_int32_t) :: chs_field_fn
    end function
    subroutine chs_destructor_fn(user) bind(c)
      import
      type(c_ptr), value :: user
    end subroutine
    function chs_progress_fn(user, event, step, unknowns, upper, lower, target) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_int32_t), value :: event
      integer(c_size_t), value :: step
      integer(c_size_t), value :: unknowns
      real(c_double), value :: upper
      real(c_double), value :: lower
      real(c_double), value :: target
      integer(c_int32_t) :: chs_progress_fn
    end function
    function chs_interrupt_fn(user) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_int32_t) :: chs_interrupt_fn
    end function
    function chs_linear_solver_fn(user, rows, entries, row_starts, columns, values, &
        right_side, solution) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_size_t), value :: rows
      integer(c_size_t), value :: entries
      integer(c_int64_t), intent(in) :: row_starts(*)
      integer(c_int64_t), intent(in) :: columns(*)
      real(c_double), intent(in) :: values(*)
      real(c_double), intent(in) :: right_side(*)
      real(c_double), intent(inout) :: solution(*)
      integer(c_int32_t) :: chs_linear_solver_fn
    end function
  end interface

  ! Everyday: errors
  interface
    function chs_error_message() bind(c)
      import
      type(c_ptr) :: chs_error_message
    end function
  end interface

  ! Everyday: geometry
  interface
    function chs_geometry_box(sides, sides_length, geometry) bind(c)
      import
      real(c_double), intent(in) :: sides(*)
      integer(c_size_t), value :: sides_length
      type(c_ptr), intent(inout) :: geometry
      integer(c_int) :: chs_geometry_box
    end function
    function chs_geometry_patch(degrees, degrees_length, knot_counts, knot_counts_length, &
        knots, knots_length, control_points, control_points_length, weights, weights_length, &
        geometry) bind(c)
      import
      integer(c_int64_t), intent(in) :: degrees(*)
      integer(c_size_t), value :: degrees_length
      integer(c_int64_t), intent(in) :: knot_counts(*)
      integer(c_size_t), value :: knot_counts_length
      real(c_double), intent(in) :: knots(*)
      integer(c_size_t), value :: knots_length
      real(c_double), intent(in) :: control_points(*)
      integer(c_size_t), value :: control_points_length
      real(c_double), intent(in) :: weights(*)
      integer(c_size_t), value :: weights_length
      type(c_ptr), intent(inout) :: geometry
      integer(c_int) :: chs_geometry_patch
    end function
    function chs_geometry_join(parts, parts_length, geometry) bind(c)
      import
      type(c_ptr), intent(in) :: parts(*)
      integer(c_size_t), value :: parts_length
      type(c_ptr), intent(inout) :: geometry
      integer(c_int) :: chs_geometry_join
    end function
    function chs_geometry_moving(frames, frames_length, degree, times, times_length, geometry) &
        bind(c)
      import
      type(c_ptr), intent(in) :: frames(*)
      integer(c_size_t), value :: frames_length
      integer(c_size_t), value :: degree
      real(c_double), intent(in) :: times(*)
      integer(c_size_t), value :: times_length
      type(c_ptr), intent(inout) :: geometry
      integer(c_int) :: chs_geometry_moving
    end function
    function chs_geometry_space_time(degrees, degrees_length, knot_counts, knot_counts_length, &
        knots, knots_length, control_points, control_points_length, weights, weights_length, &
        geometry) bind(c)
      import
      integer(c_int64_t), intent(in) :: degrees(*)
      integer(c_size_t), value :: degrees_length
      integer(c_int64_t), intent(in) :: knot_counts(*)
      integer(c_size_t), value :: knot_counts_length
      real(c_double), intent(in) :: knots(*)
      integer(c_size_t), value :: knots_length
      real(c_double), intent(in) :: control_points(*)
      integer(c_size_t), value :: control_points_length
      real(c_double), intent(in) :: weights(*)
      integer(c_size_t), value :: weights_length
      type(c_ptr), intent(inout) :: geometry
      integer(c_int) :: chs_geometry_space_time
    end function
    function chs_geometry_read(path, geometry) bind(c)
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(inout) :: geometry
      integer(c_int) :: chs_geometry_read
    end function
    function chs_geometry_dimension(geometry, dimension) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_size_t), intent(inout) :: dimension
      integer(c_int) :: chs_geometry_dimension
    end function
    function chs_geometry_patch_count(geometry, count) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_size_t), intent(inout) :: count
      integer(c_int) :: chs_geometry_patch_count
    end function
    function chs_geometry_free(geometry) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int) :: chs_geometry_free
    end function
  end interface

  ! Everyday: fields
  interface
    function chs_field_constant(value, field) bind(c)
      import
      real(c_double), value :: value
      type(c_ptr), intent(inout) :: field
      integer(c_int) :: chs_field_constant
    end function
    function chs_field_formula(formula, field) bind(c)
      import
      character(kind=c_char), intent(in) :: formula(*)
      type(c_ptr), intent(inout) :: field
      integer(c_int) :: chs_field_formula
    end function
    function chs_field_callback(callback, user, destructor, thread_safe, feature_length, &
        feature_duration, field) bind(c)
      import
      type(c_funptr), value :: callback
      type(c_ptr), value :: user
      type(c_funptr), value :: destructor
      integer(c_int32_t), value :: thread_safe
      real(c_double), value :: feature_length
      real(c_double), value :: feature_duration
      type(c_ptr), intent(inout) :: field
      integer(c_int) :: chs_field_callback
    end function
    function chs_field_free(field) bind(c)
      import
      type(c_ptr), value :: field
      integer(c_int) :: chs_field_free
    end function
  end interface

  ! Everyday: constants and measured data
  interface
    function chs_definitions_new(definitions) bind(c)
      import
      type(c_ptr), intent(inout) :: definitions
      integer(c_int) :: chs_definitions_new
    end function
    function chs_definitions_add_constant(definitions, name, value) bind(c)
      import
      type(c_ptr), value :: definitions
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
      integer(c_int) :: chs_definitions_add_constant
    end function
    function chs_definitions_add_formula(definitions, name, formula) bind(c)
      import
      type(c_ptr), value :: definitions
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: formula(*)
      integer(c_int) :: chs_definitions_add_formula
    end function
    function chs_definitions_add_table(definitions, name, arguments, arguments_length, values, &
        values_length, interpolation) bind(c)
      import
      type(c_ptr), value :: definitions
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in) :: arguments(*)
      integer(c_size_t), value :: arguments_length
      real(c_double), intent(in) :: values(*)
      integer(c_size_t), value :: values_length
      character(kind=c_char), intent(in) :: interpolation(*)
      integer(c_int) :: chs_definitions_add_table
    end function
    function chs_definitions_read_tables(definitions, name, path, column, interpolation) &
        bind(c)
      import
      type(c_ptr), value :: definitions
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in) :: column(*)
      character(kind=c_char), intent(in) :: interpolation(*)
      integer(c_int) :: chs_definitions_read_tables
    end function
    function chs_field_formula_with(formula, definitions, field) bind(c)
      import
      character(kind=c_char), intent(in) :: formula(*)
      type(c_ptr), value :: definitions
      type(c_ptr), intent(inout) :: field
      integer(c_int) :: chs_field_formula_with
    end function
    function chs_definitions_free(definitions) bind(c)
      import
      type(c_ptr), value :: definitions
      integer(c_int) :: chs_definitions_free
    end function
  end interface

  ! Everyday: problems
  interface
    function chs_problem_new(geometry, start, end, problem) bind(c)
      import
      type(c_ptr), value :: geometry
      real(c_double), value :: start
      real(c_double), value :: end
      type(c_ptr), intent(inout) :: problem
      integer(c_int) :: chs_problem_new
    end function
    function chs_problem_set(problem, name, field) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), value :: field
      integer(c_int) :: chs_problem_set
    end function
    function chs_problem_set_on(problem, on, name, field) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: on(*)
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), value :: field
      integer(c_int) :: chs_problem_set_on
    end function
    function chs_problem_set_boundary(problem, on, name, field) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: on(*)
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), value :: field
      integer(c_int) :: chs_problem_set_boundary
    end function
    function chs_problem_add_point(problem, name, x, x_length) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in) :: x(*)
      integer(c_size_t), value :: x_length
      integer(c_int) :: chs_problem_add_point
    end function
    function chs_problem_add_mean(problem, name, on, corners, corners_length) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: on(*)
      real(c_double), intent(in) :: corners(*)
      integer(c_size_t), value :: corners_length
      integer(c_int) :: chs_problem_add_mean
    end function
    function chs_problem_add_heat_flow(problem, name, on) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: on(*)
      integer(c_int) :: chs_problem_add_heat_flow
    end function
    function chs_problem_free(problem) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int) :: chs_problem_free
    end function
  end interface

  ! Everyday: solvers
  interface
    function chs_solver_new(problem, solver) bind(c)
      import
      type(c_ptr), value :: problem
      type(c_ptr), intent(inout) :: solver
      integer(c_int) :: chs_solver_new
    end function
    function chs_solver_read(path, solver) bind(c)
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(inout) :: solver
      integer(c_int) :: chs_solver_read
    end function
    function chs_solver_parse(content, directory, solver) bind(c)
      import
      character(kind=c_char), intent(in) :: content(*)
      character(kind=c_char), intent(in) :: directory(*)
      type(c_ptr), intent(inout) :: solver
      integer(c_int) :: chs_solver_parse
    end function
    function chs_solver_run(solver, progress, user, succeeded) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: progress
      type(c_ptr), value :: user
      integer(c_int32_t), intent(inout) :: succeeded
      integer(c_int) :: chs_solver_run
    end function
    function chs_solver_set_interrupt(solver, interrupt, user, destructor) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: interrupt
      type(c_ptr), value :: user
      type(c_funptr), value :: destructor
      integer(c_int) :: chs_solver_set_interrupt
    end function
    function chs_solver_size(solver, name, size) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_size_t), intent(inout) :: size
      integer(c_int) :: chs_solver_size
    end function
    function chs_solver_free(solver) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int) :: chs_solver_free
    end function
  end interface

  ! Everyday: options
  interface
    function chs_solver_set_option(solver, key, value) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), value :: value
      integer(c_int) :: chs_solver_set_option
    end function
    function chs_solver_set_option_array(solver, key, values, values_length) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), intent(in) :: values(*)
      integer(c_size_t), value :: values_length
      integer(c_int) :: chs_solver_set_option_array
    end function
    function chs_solver_set_option_text(solver, key, value) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: key(*)
      character(kind=c_char), intent(in) :: value(*)
      integer(c_int) :: chs_solver_set_option_text
    end function
    function chs_option_count() bind(c)
      import
      integer(c_size_t) :: chs_option_count
    end function
    function chs_option_key(index, buffer, capacity, length) bind(c)
      import
      integer(c_size_t), value :: index
      character(kind=c_char), intent(inout) :: buffer(*)
      integer(c_size_t), value :: capacity
      integer(c_size_t), intent(inout) :: length
      integer(c_int) :: chs_option_key
    end function
    function chs_option_meaning(index, buffer, capacity, length) bind(c)
      import
      integer(c_size_t), value :: index
      character(kind=c_char), intent(inout) :: buffer(*)
      integer(c_size_t), value :: capacity
      integer(c_size_t), intent(inout) :: length
      integer(c_int) :: chs_option_meaning
    end function
  end interface

  ! Everyday: the report
  interface
    function chs_solver_report_value(solver, name, step, value) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: step
      real(c_double), intent(inout) :: value
      integer(c_int) :: chs_solver_report_value
    end function
    function chs_solver_report_array(solver, name, values, values_length) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: values(*)
      integer(c_size_t), value :: values_length
      integer(c_int) :: chs_solver_report_array
    end function
    function chs_solver_report_text(solver, name, buffer, capacity, length) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(inout) :: buffer(*)
      integer(c_size_t), value :: capacity
      integer(c_size_t), intent(inout) :: length
      integer(c_int) :: chs_solver_report_text
    end function
    function chs_solver_guaranteed(solver, guaranteed) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), intent(inout) :: guaranteed
      integer(c_int) :: chs_solver_guaranteed
    end function
  end interface

  ! Everyday: evaluation
  interface
    function chs_solver_evaluate(solver, quantities, x, x_length, t, t_length, values, &
        values_length) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: quantities(*)
      real(c_double), intent(in) :: x(*)
      integer(c_size_t), value :: x_length
      real(c_double), intent(in) :: t(*)
      integer(c_size_t), value :: t_length
      real(c_double), intent(inout) :: values(*)
      integer(c_size_t), value :: values_length
      integer(c_int) :: chs_solver_evaluate
    end function
    function chs_solver_evaluate_parameters(solver, quantities, patch, xi, xi_length, tau, &
        tau_length, values, values_length) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: quantities(*)
      integer(c_size_t), value :: patch
      real(c_double), intent(in) :: xi(*)
      integer(c_size_t), value :: xi_length
      real(c_double), intent(in) :: tau(*)
      integer(c_size_t), value :: tau_length
      real(c_double), intent(inout) :: values(*)
      integer(c_size_t), value :: values_length
      integer(c_int) :: chs_solver_evaluate_parameters
    end function
    function chs_solver_quantity_width(solver, quantities, width) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: quantities(*)
      integer(c_size_t), intent(inout) :: width
      integer(c_int) :: chs_solver_quantity_width
    end function
  end interface

  ! Everyday: files, figures and checkpoints
  interface
    function chs_solver_write(solver, path, times, times_length) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
      real(c_double), intent(in) :: times(*)
      integer(c_size_t), value :: times_length
      integer(c_int) :: chs_solver_write
    end function
    function chs_solver_write_html(solver, path, title, view) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in) :: title(*)
      character(kind=c_char), intent(in) :: view(*)
      integer(c_int) :: chs_solver_write_html
    end function
    function chs_solver_draw(solver, path, subject, view) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in) :: subject(*)
      character(kind=c_char), intent(in) :: view(*)
      integer(c_int) :: chs_solver_draw
    end function
    function chs_geometry_write(geometry, path, times, times_length) bind(c)
      import
      type(c_ptr), value :: geometry
      character(kind=c_char), intent(in) :: path(*)
      real(c_double), intent(in) :: times(*)
      integer(c_size_t), value :: times_length
      integer(c_int) :: chs_geometry_write
    end function
    function chs_geometry_draw(geometry, path, view) bind(c)
      import
      type(c_ptr), value :: geometry
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in) :: view(*)
      integer(c_int) :: chs_geometry_draw
    end function
    function chs_solver_save(solver, path) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int) :: chs_solver_save
    end function
    function chs_solver_load(path, problem, solver) bind(c)
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), value :: problem
      type(c_ptr), intent(inout) :: solver
      integer(c_int) :: chs_solver_load
    end function
    function chs_solver_keep_checkpoint(solver, path, seconds) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
      real(c_double), value :: seconds
      integer(c_int) :: chs_solver_keep_checkpoint
    end function
    function chs_solver_keep_series(solver, path, times, times_length) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
      real(c_double), intent(in) :: times(*)
      integer(c_size_t), value :: times_length
      integer(c_int) :: chs_solver_keep_series
    end function
    function chs_solver_keep_slabs(solver, keep) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: keep
      integer(c_int) :: chs_solver_keep_slabs
    end function
  end interface

  ! Advanced: MPI and PETSc
  interface
    function chs_solver_distribute(solver, communicator) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: communicator
      integer(c_int) :: chs_solver_distribute
    end function
  end interface

  ! Advanced: the steps of the loop
  interface
    function chs_solver_assemble(solver) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int) :: chs_solver_assemble
    end function
    function chs_solver_solve(solver) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int) :: chs_solver_solve
    end function
    function chs_solver_bound(solver) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int) :: chs_solver_bound
    end function
    function chs_solver_bracket(solver) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int) :: chs_solver_bracket
    end function
    function chs_solver_identity(solver) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int) :: chs_solver_identity
    end function
    function chs_solver_record(solver) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int) :: chs_solver_record
    end function
    function chs_solver_indicators(solver, in_space, in_space_length, in_time, in_time_length) &
        bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(inout) :: in_space(*)
      integer(c_size_t), value :: in_space_length
      real(c_double), intent(inout) :: in_time(*)
      integer(c_size_t), value :: in_time_length
      integer(c_int) :: chs_solver_indicators
    end function
    function chs_solver_mark(solver) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int) :: chs_solver_mark
    end function
    function chs_solver_marks(solver, cells, cells_length, axes, axes_length) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(inout) :: cells(*)
      integer(c_size_t), value :: cells_length
      integer(c_int64_t), intent(inout) :: axes(*)
      integer(c_size_t), value :: axes_length
      integer(c_int) :: chs_solver_marks
    end function
    function chs_solver_set_marks(solver, cells, cells_length, axes, axes_length) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(in) :: cells(*)
      integer(c_size_t), value :: cells_length
      integer(c_int64_t), intent(in) :: axes(*)
      integer(c_size_t), value :: axes_length
      integer(c_int) :: chs_solver_set_marks
    end function
    function chs_solver_refine(solver) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int) :: chs_solver_refine
    end function
  end interface

  ! Advanced: mesh and basis
  interface
    function chs_solver_cells(solver, patches, patches_length, levels, levels_length, bounds, &
        bounds_length) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(inout) :: patches(*)
      integer(c_size_t), value :: patches_length
      integer(c_int64_t), intent(inout) :: levels(*)
      integer(c_size_t), value :: levels_length
      real(c_double), intent(inout) :: bounds(*)
      integer(c_size_t), value :: bounds_length
      integer(c_int) :: chs_solver_cells
    end function
    function chs_solver_degrees(solver, degrees, degrees_length) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(inout) :: degrees(*)
      integer(c_size_t), value :: degrees_length
      integer(c_int) :: chs_solver_degrees
    end function
    function chs_solver_functions(solver, patches, patches_length, levels, levels_length, &
        indices, indices_length) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(inout) :: patches(*)
      integer(c_size_t), value :: patches_length
      integer(c_int64_t), intent(inout) :: levels(*)
      integer(c_size_t), value :: levels_length
      integer(c_int64_t), intent(inout) :: indices(*)
      integer(c_size_t), value :: indices_length
      integer(c_int) :: chs_solver_functions
    end function
    function chs_solver_coefficients(solver, coefficients, coefficients_length) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(inout) :: coefficients(*)
      integer(c_size_t), value :: coefficients_length
      integer(c_int) :: chs_solver_coefficients
    end function
    function chs_solver_extraction_shape(solver, cell, rows, columns) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_size_t), value :: cell
      integer(c_size_t), intent(inout) :: rows
      integer(c_size_t), intent(inout) :: columns
      integer(c_int) :: chs_solver_extraction_shape
    end function
    function chs_solver_extraction(solver, cell, functions, functions_length, coefficients, &
        coefficients_length) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_size_t), value :: cell
      integer(c_int64_t), intent(inout) :: functions(*)
      integer(c_size_t), value :: functions_length
      real(c_double), intent(inout) :: coefficients(*)
      integer(c_size_t), value :: coefficients_length
      integer(c_int) :: chs_solver_extraction
    end function
  end interface

  ! Advanced: the linear system
  interface
    function chs_solver_matrix(solver, row_starts, row_starts_length, columns, columns_length, &
        values, values_length) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(inout) :: row_starts(*)
      integer(c_size_t), value :: row_starts_length
      integer(c_int64_t), intent(inout) :: columns(*)
      integer(c_size_t), value :: columns_length
      real(c_double), intent(inout) :: values(*)
      integer(c_size_t), value :: values_length
      integer(c_int) :: chs_solver_matrix
    end function
    function chs_solver_right_side(solver, values, values_length) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(inout) :: values(*)
      integer(c_size_t), value :: values_length
      integer(c_int) :: chs_solver_right_side
    end function
    function chs_solver_row_functions(solver, functions, functions_length) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(inout) :: functions(*)
      integer(c_size_t), value :: functions_length
      integer(c_int) :: chs_solver_row_functions
    end function
    function chs_solver_set_linear_solver(solver, solve, user, destructor) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: solve
      type(c_ptr), value :: user
      type(c_funptr), value :: destructor
      integer(c_int) :: chs_solver_set_linear_solver
    end function
  end interface

  ! Advanced: solutions from the host
  interface
    function chs_solver_set_solution(solver, coefficients, coefficients_length) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: coefficients(*)
      integer(c_size_t), value :: coefficients_length
      integer(c_int) :: chs_solver_set_solution
    end function
    function chs_solver_set_free_solution(solver, coefficients, coefficients_length) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: coefficients(*)
      integer(c_size_t), value :: coefficients_length
      integer(c_int) :: chs_solver_set_free_solution
    end function
    function chs_solver_set_tensor_solution(solver, coefficients, coefficients_length) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: coefficients(*)
      integer(c_size_t), value :: coefficients_length
      integer(c_int) :: chs_solver_set_tensor_solution
    end function
    function chs_solver_set_time_steps(solver, times, times_length, coefficients, &
        coefficients_length) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: times(*)
      integer(c_size_t), value :: times_length
      real(c_double), intent(in) :: coefficients(*)
      integer(c_size_t), value :: coefficients_length
      integer(c_int) :: chs_solver_set_time_steps
    end function
  end interface

  ! Advanced: for wrappers
  interface
    function chs_version() bind(c)
      import
      integer(c_int32_t) :: chs_version
    end function
    function chs_check_version(version) bind(c)
      import
      integer(c_int32_t), value :: version
      integer(c_int) :: chs_check_version
    end function
    function chs_live_handles() bind(c)
      import
      integer(c_size_t) :: chs_live_handles
    end function
  end interface

end module
