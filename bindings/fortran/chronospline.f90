!> Adaptive space-time isogeometric analysis with a guaranteed error bound; see docs/fortran.md.
!>
!> This is the one module to use. It completes the solver with the arrays that a host can read.
module chronospline
  use, intrinsic :: iso_c_binding
  use chronospline_c
  use chronospline_base
  use chronospline_callbacks
  use chronospline_fields
  use chronospline_files
  use chronospline_problem
  implicit none
  private
  public :: chs_geometry, chs_field, chs_definitions, chs_problem, chs_solver
  public :: chs_function, chs_batch_function, chs_progress, chs_watcher, chs_interrupt
  public :: chs_linear_solver
  public :: chs_number_of_options, chs_describe_option, chs_library_version, chs_handle_count
  public :: CHS_HEADER_VERSION
  public :: CHS_OK, CHS_INVALID_INPUT, CHS_UNSUPPORTED, CHS_FILE_ERROR, CHS_OUT_OF_ORDER
  public :: CHS_CALLBACK_FAILED, CHS_NOT_CONVERGED, CHS_LIMIT_EXCEEDED, CHS_CANCELLED
  public :: CHS_BAD_HANDLE, CHS_BUSY, CHS_INTERNAL_ERROR
  public :: CHS_EVENT_STEP, CHS_EVENT_ASSEMBLE, CHS_EVENT_SOLVE, CHS_EVENT_BOUND
  public :: CHS_EVENT_BRACKET, CHS_EVENT_REFINE, CHS_EVENT_SLAB
  public :: CHS_AXES_FIRST, CHS_AXES_SECOND, CHS_AXES_THIRD, CHS_AXES_SPACE, CHS_AXES_TIME
  public :: CHS_AXES_ALL

  !> A problem with its options, its current mesh, and all that was computed on it.
  type, extends(writing_solver) :: chs_solver
  contains
    procedure :: cells, degrees, functions, coefficients, extraction, indicators, marks
    procedure :: matrix, right_side, row_functions, report_array
  end type

contains

  !> The version of the loaded library: 10000 * major + 100 * minor + patch.
  integer function chs_library_version()
    chs_library_version = chs_version()
  end function

  !> The number of handles in this process that have not been freed.
  integer function chs_handle_count()
    chs_handle_count = int(chs_live_handles())
  end function

  !> The number of a solver's options.
  integer function chs_number_of_options()
    chs_number_of_options = int(chs_option_count())
  end function

  !> Gives the key of the option with this number, and its meaning with its default.
  subroutine chs_describe_option(number, key, meaning, stat, errmsg)
    integer, intent(in) :: number
    character(:), allocatable, intent(out) :: key, meaning
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    if (.not. numbered("options", [number], stat, errmsg)) return
    call fetch(chs_option_key, key)
    if (.not. failed(stat)) call fetch(chs_option_meaning, meaning)

  contains

    subroutine fetch(query, text)
      procedure(chs_option_key) :: query
      character(:), allocatable, intent(out) :: text
      character(:), allocatable :: buffer
      character :: nothing(0)
      integer(c_size_t) :: n

      call finish(query(offset_of(number), nothing, 0_c_size_t, n), stat, errmsg)
      if (failed(stat)) return
      allocate (character(n + 1) :: buffer)
      call finish(query(offset_of(number), buffer, n + 1, n), stat, errmsg)
      text = buffer(:n)
    end subroutine
  end subroutine

  !> An array of the report, such as "outputs.NAME.values" or "slabs.upper"; empty after a failure.
  function report_array(self, name, stat, errmsg) result(values)
    class(chs_solver), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: values(:)
    integer(c_size_t) :: n

    n = self%size(name, stat, errmsg)
    allocate (values(n))
    if (failed(stat)) return
    call finish(chs_solver_report_array(self%pointer, c_text(name), values, n), stat, errmsg)
    if (failed(stat)) values = [real(c_double) ::]
  end function

  !> Gives the active cells: their patches, how often they were refined, and in
  !> `bounds(:, axis, cell)` the lower and the upper end of their parameters.
  recursive subroutine cells(self, patches, levels, bounds, stat, errmsg)
    class(chs_solver), intent(in) :: self
    integer, allocatable, intent(out) :: patches(:), levels(:)
    real(c_double), allocatable, intent(out) :: bounds(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: c_patches(:), c_levels(:)
    integer(c_size_t) :: n

    n = self%size("cells", stat, errmsg)
    if (failed(stat)) return
    allocate (c_patches(n), c_levels(n), bounds(2, self%size("dimension") + 1, n))
    call finish(chs_solver_cells(self%pointer, c_patches, n, c_levels, n, bounds, &
                                 size(bounds, kind=c_size_t)), stat, errmsg)
    if (failed(stat)) return
    patches = int(c_patches) + 1
    levels = int(c_levels)
  end subroutine

  !> The degree on each axis, with time last.
  recursive function degrees(self, stat, errmsg)
    class(chs_solver), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer, allocatable :: degrees(:)
    integer(c_int64_t), allocatable :: c_degrees(:)
    integer(c_size_t) :: n

    n = self%size("dimension", stat, errmsg) + 1
    allocate (c_degrees(n), source=0_c_int64_t)
    if (.not. failed(stat)) then
      call finish(chs_solver_degrees(self%pointer, c_degrees, n), stat, errmsg)
    end if
    degrees = int(c_degrees)
  end function

  !> Gives the basis functions: their patches, their levels, and in `indices(axis, function)` their
  !> places among their level's B-splines, which on deep levels need 64 bits.
  recursive subroutine functions(self, patches, levels, indices, stat, errmsg)
    class(chs_solver), intent(in) :: self
    integer, allocatable, intent(out) :: patches(:), levels(:)
    integer(c_int64_t), allocatable, intent(out) :: indices(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: c_patches(:), c_levels(:)
    integer(c_size_t) :: n

    n = self%size("unknowns", stat, errmsg)
    if (failed(stat)) return
    allocate (c_patches(n), c_levels(n), indices(self%size("dimension") + 1, n))
    call finish(chs_solver_functions(self%pointer, c_patches, n, c_levels, n, indices, &
                                     size(indices, kind=c_size_t)), stat, errmsg)
    if (failed(stat)) return
    patches = int(c_patches) + 1
    levels = int(c_levels)
    indices = indices + 1
  end subroutine

  !> The solution's coefficient of each basis function.
  recursive function coefficients(self, stat, errmsg) result(values)
    class(chs_solver), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: values(:)
    integer(c_size_t) :: n

    n = self%size("unknowns", stat, errmsg)
    allocate (values(n), source=not_a_number())
    if (failed(stat)) return
    call finish(chs_solver_coefficients(self%pointer, values, n), stat, errmsg)
  end function

  !> Gives the Bezier extraction of a cell: `coefficients(:, k)` are the coefficients of the basis
  !> function `functions(k)`, with the first axis fastest and time slowest.
  recursive subroutine extraction(self, cell, functions, coefficients, stat, errmsg)
    class(chs_solver), intent(in) :: self
    integer, intent(in) :: cell
    integer, allocatable, intent(out) :: functions(:)
    real(c_double), allocatable, intent(out) :: coefficients(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: c_functions(:)
    integer(c_size_t) :: n, m

    if (.not. numbered("cells", [cell], stat, errmsg)) return
    call finish(chs_solver_extraction_shape(self%pointer, offset_of(cell), n, m), stat, errmsg)
    if (failed(stat)) return
    allocate (c_functions(n), coefficients(m, n))
    call finish(chs_solver_extraction(self%pointer, offset_of(cell), c_functions, n, coefficients, &
                                      m*n), stat, errmsg)
    if (.not. failed(stat)) functions = int(c_functions) + 1
  end subroutine

  !> Gives each cell's squared error indicator, as the parts that a finer mesh in space and in time
  !> would reduce.
  recursive subroutine indicators(self, in_space, in_time, stat, errmsg)
    class(chs_solver), intent(in) :: self
    real(c_double), allocatable, intent(out) :: in_space(:), in_time(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_size_t) :: n

    n = self%size("cells", stat, errmsg)
    if (failed(stat)) return
    allocate (in_space(n), in_time(n))
    call finish(chs_solver_indicators(self%pointer, in_space, n, in_time, n), stat, errmsg)
  end subroutine

  !> Gives the marked cells, and for each a sum of the constants CHS_AXES_*.
  recursive subroutine marks(self, cells, axes, stat, errmsg)
    class(chs_solver), intent(in) :: self
    integer, allocatable, intent(out) :: cells(:), axes(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: c_cells(:), c_axes(:)
    integer(c_size_t) :: n

    n = self%size("marks", stat, errmsg)
    if (failed(stat)) return
    allocate (c_cells(n), c_axes(n))
    call finish(chs_solver_marks(self%pointer, c_cells, n, c_axes, n), stat, errmsg)
    if (failed(stat)) return
    cells = int(c_cells) + 1
    axes = int(c_axes)
  end subroutine

  !> Gives the assembled matrix. Row i has the entries row_starts(i) to row_starts(i + 1) - 1.
  recursive subroutine matrix(self, row_starts, columns, values, stat, errmsg)
    class(chs_solver), intent(in) :: self
    integer, allocatable, intent(out) :: row_starts(:), columns(:)
    real(c_double), allocatable, intent(out) :: values(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: c_starts(:), c_columns(:)
    integer(c_size_t) :: rows, n

    n = self%size("entries", stat, errmsg)
    if (failed(stat)) return
    rows = self%size("rows")
    allocate (c_starts(rows + 1), c_columns(n), values(n))
    call finish(chs_solver_matrix(self%pointer, c_starts, rows + 1, c_columns, n, values, n), &
                stat, errmsg)
    if (failed(stat)) return
    row_starts = int(c_starts) + 1
    columns = int(c_columns) + 1
  end subroutine

  !> The right side of the assembled system.
  recursive function right_side(self, stat, errmsg) result(values)
    class(chs_solver), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: values(:)
    integer(c_size_t) :: n

    n = self%size("rows", stat, errmsg)
    allocate (values(n), source=not_a_number())
    if (failed(stat)) return
    call finish(chs_solver_right_side(self%pointer, values, n), stat, errmsg)
  end function

  !> The basis function behind each row and column of the assembled system.
  recursive function row_functions(self, stat, errmsg) result(numbers)
    class(chs_solver), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer, allocatable :: numbers(:)
    integer(c_int64_t), allocatable :: offsets(:)
    integer(c_size_t) :: n

    n = self%size("rows", stat, errmsg)
    allocate (offsets(n), source=-1_c_int64_t)
    if (.not. failed(stat)) then
      call finish(chs_solver_row_functions(self%pointer, offsets, n), stat, errmsg)
    end if
    numbers = int(offsets) + 1
  end function

end module
