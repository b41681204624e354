!> The steps of a solver's loop, and what a host can put in their place.
module chronospline_steps
  use, intrinsic :: iso_c_binding
  use chronospline_c
  use chronospline_base
  use chronospline_callbacks
  use chronospline_solver
  implicit none
  private
  public :: stepping_solver

  !> The part of `chs_solver` for a host that drives the loop itself.
  type, extends(everyday_solver) :: stepping_solver
  contains
    procedure :: assemble, solve, bound, bracket, identity, record, mark, refine, set_marks
    procedure :: set_linear_solver, set_solution, set_free_solution, set_tensor_solution
    procedure :: set_time_steps
  end type

contains

  !> Assembles the linear system on the current mesh.
  recursive subroutine assemble(self, stat, errmsg)
    class(stepping_solver), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_assemble(self%pointer), stat, errmsg)
  end subroutine

  !> Solves the assembled system.
  recursive subroutine solve(self, stat, errmsg)
    class(stepping_solver), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_solve(self%pointer), stat, errmsg)
  end subroutine

  !> Bounds the solution's error, computes the indicators, and adds a step to the report.
  recursive subroutine bound(self, stat, errmsg)
    class(stepping_solver), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_bound(self%pointer), stat, errmsg)
  end subroutine

  !> Tightens the bounds of the current step with a solution of higher degree.
  recursive subroutine bracket(self, stat, errmsg)
    class(stepping_solver), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_bracket(self%pointer), stat, errmsg)
  end subroutine

  !> Adds "bound.identity" to the current step.
  recursive subroutine identity(self, stat, errmsg)
    class(stepping_solver), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_identity(self%pointer), stat, errmsg)
  end subroutine

  !> Adds the outputs and the energy balance to the report, as a run does. It needs `bound` first.
  recursive subroutine record(self, stat, errmsg)
    class(stepping_solver), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_record(self%pointer), stat, errmsg)
  end subroutine

  !> Marks cells by the indicators.
  recursive subroutine mark(self, stat, errmsg)
    class(stepping_solver), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_mark(self%pointer), stat, errmsg)
  end subroutine

  !> Refines the marked cells.
  recursive subroutine refine(self, stat, errmsg)
    class(stepping_solver), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_refine(self%pointer), stat, errmsg)
  end subroutine

  !> Marks these `cells`. `axes` are sums of the constants CHS_AXES_*; by default all are halved.
  recursive subroutine set_marks(self, cells, axes, stat, errmsg)
    class(stepping_solver), intent(inout) :: self
    integer, intent(in) :: cells(:)
    integer, intent(in), optional :: axes(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: bits(:)

    if (.not. numbered("cells", cells, stat, errmsg)) return
    allocate (bits(0))
    if (present(axes)) bits = axes
    call finish(chs_solver_set_marks(self%pointer, int(cells - 1, c_int64_t), &
                                     size(cells, kind=c_size_t), bits, size(bits, kind=c_size_t)), &
                stat, errmsg)
  end subroutine

  !> Lets `solve` solve the scheme's systems. Without it, the library does again.
  subroutine set_linear_solver(self, solve, stat, errmsg)
    class(stepping_solver), intent(inout) :: self
    procedure(chs_linear_solver), optional :: solve
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(host_code), pointer :: host
    integer(c_int) :: status

    if (present(solve)) then
      allocate (host)
      host%linear_solver => solve
      status = chs_solver_set_linear_solver(self%pointer, linear_solver_entry(), c_loc(host), &
                                            destructor_entry())
      if (status /= CHS_OK) deallocate (host)
    else
      status = chs_solver_set_linear_solver(self%pointer, c_null_funptr, c_null_ptr, c_null_funptr)
    end if
    call finish(status, stat, errmsg)
  end subroutine

  !> Takes any spline of the current space as the solution.
  recursive subroutine set_solution(self, coefficients, stat, errmsg)
    class(stepping_solver), intent(inout) :: self
    real(c_double), intent(in) :: coefficients(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_set_solution(self%pointer, coefficients, length_of(coefficients)), &
                stat, errmsg)
  end subroutine

  !> Takes a solution of the assembled system.
  recursive subroutine set_free_solution(self, coefficients, stat, errmsg)
    class(stepping_solver), intent(inout) :: self
    real(c_double), intent(in) :: coefficients(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_set_free_solution(self%pointer, coefficients, length_of(coefficients)), &
                stat, errmsg)
  end subroutine

  !> Takes a tensor-product spline, with the first axis fastest, then the patch, and time slowest.
  recursive subroutine set_tensor_solution(self, coefficients, stat, errmsg)
    class(stepping_solver), intent(inout) :: self
    real(c_double), intent(in) :: coefficients(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_set_tensor_solution(self%pointer, coefficients, &
                                               length_of(coefficients)), stat, errmsg)
  end subroutine

  !> Takes a time stepper's result: `coefficients(:, i)` give the spline in space at `times(i)`.
  recursive subroutine set_time_steps(self, times, coefficients, stat, errmsg)
    class(stepping_solver), intent(inout) :: self
    real(c_double), intent(in) :: times(:), coefficients(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    if (size(coefficients, 2) /= size(times)) then
      call refuse(CHS_INVALID_INPUT, "coefficients needs one column per time", stat, errmsg)
      return
    end if
    call finish(chs_solver_set_time_steps(self%pointer, times, length_of(times), coefficients, &
                                          size(coefficients, kind=c_size_t)), stat, errmsg)
  end subroutine

end module
