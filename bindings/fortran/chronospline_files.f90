!> A solver's files, figures and checkpoints.
module chronospline_files
  use, intrinsic :: iso_c_binding
  use chronospline_c
  use chronospline_base
  use chronospline_problem
  use chronospline_steps
  implicit none
  private
  public :: writing_solver

  !> The part of `chs_solver` that shows a result, hands it on, or saves it.
  type, extends(stepping_solver) :: writing_solver
  contains
    procedure :: write_html, draw, load, keep_checkpoint, keep_series, keep_slabs
    procedure :: write => write_result
    procedure :: save => save_checkpoint
  end type

contains

  !> Writes a .pvd, .vtu, .xml, .csv, .json or .html file. The first three may take `times`.
  recursive subroutine write_result(self, path, times, stat, errmsg)
    class(writing_solver), intent(in) :: self
    character(*), intent(in) :: path
    real(c_double), intent(in), optional :: times(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: given(:)

    call or_none(times, given)
    call finish(chs_solver_write(self%pointer, c_text(path), given, length_of(given)), stat, errmsg)
  end subroutine

  !> Writes the report as one HTML page.
  recursive subroutine write_html(self, path, title, view, stat, errmsg)
    class(writing_solver), intent(in) :: self
    character(*), intent(in) :: path
    character(*), intent(in), optional :: title, view
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: c_title, c_view

    call or_none(title, c_title)
    call or_none(view, c_view)
    call finish(chs_solver_write_html(self%pointer, c_text(path), c_title, c_view), stat, errmsg)
  end subroutine

  !> Draws a `subject` such as "solution" into a .svg or .png file, with a `view` such as "time=1".
  recursive subroutine draw(self, path, subject, view, stat, errmsg)
    class(writing_solver), intent(in) :: self
    character(*), intent(in) :: path, subject
    character(*), intent(in), optional :: view
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: c_view

    call or_none(view, c_view)
    call finish(chs_solver_draw(self%pointer, c_text(path), c_text(subject), c_view), stat, errmsg)
  end subroutine

  recursive subroutine save_checkpoint(self, path, stat, errmsg)
    class(writing_solver), intent(in) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_save(self%pointer, c_text(path)), stat, errmsg)
  end subroutine

  !> Makes the solver in a checkpoint. To go on computing with callbacks, it needs the saved problem.
  recursive subroutine load(self, path, problem, stat, errmsg)
    class(writing_solver), intent(inout) :: self
    character(*), intent(in) :: path
    type(chs_problem), intent(in), optional :: problem
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: given, made
    integer(c_int) :: status

    given = c_null_ptr
    if (present(problem)) given = problem%pointer
    status = chs_check_version(CHS_HEADER_VERSION)
    if (status == CHS_OK) status = chs_solver_load(c_text(path), given, made)
    call self%adopt(made, status, stat, errmsg)
  end subroutine

  !> Makes later runs save a checkpoint, at least `seconds` apart. An empty `path` ends that.
  subroutine keep_checkpoint(self, path, seconds, stat, errmsg)
    class(writing_solver), intent(inout) :: self
    character(*), intent(in) :: path
    real(c_double), intent(in) :: seconds
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_keep_checkpoint(self%pointer, c_text(path), seconds), stat, errmsg)
  end subroutine

  !> Makes later runs write a .pvd series after each slab of time. An empty `path` ends that.
  subroutine keep_series(self, path, times, stat, errmsg)
    class(writing_solver), intent(inout) :: self
    character(*), intent(in) :: path
    real(c_double), intent(in), optional :: times(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: given(:)

    call or_none(times, given)
    call finish(chs_solver_keep_series(self%pointer, c_text(path), given, length_of(given)), &
                stat, errmsg)
  end subroutine

  !> Sets whether later runs keep earlier slabs of time in memory, for `draw` and `write_html`.
  subroutine keep_slabs(self, keep, stat, errmsg)
    class(writing_solver), intent(inout) :: self
    logical, intent(in) :: keep
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_keep_slabs(self%pointer, merge(1_c_int32_t, 0_c_int32_t, keep)), &
                stat, errmsg)
  end subroutine

end module
