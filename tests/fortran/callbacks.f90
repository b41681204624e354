!> Callbacks of every kind: their results and failures, and the solver after those.
module callbacks
  use, intrinsic :: ieee_arithmetic, only: ieee_value, ieee_quiet_nan
  use checking
  implicit none
  private
  public :: test_callbacks

  integer, parameter :: work = 0, fail = 1, give_nan = 2
  integer :: mode = work, calls = 0
  type(chs_solver) :: solver, other
  !> The solution's norm for the source x (t - 1), given as a formula.
  real(dp) :: norm

  type, extends(chs_batch_function) :: ramp
    real(dp), allocatable :: start
  contains
    procedure :: evaluate
  end type

contains

  subroutine test_callbacks()
    call bar(other, "source", "x * (t - 1)")
    call solve_and_bound(other)
    norm = other%report_value("bound.norm")
    call an_object_can_fail_and_recover()
    call a_function_can_fail_and_recover()
    call threads_can_share_a_function()
    call a_callback_can_use_another_solver()
    call progress_can_cancel()
    call the_hook_can_interrupt()
    call the_host_can_solve_the_system()
    call other%free()
    call solver%free()
  end subroutine

  subroutine still_works(what)
    character(*), intent(in) :: what

    mode = work
    call solve_and_bound(solver)
    call near([solver%report_value("bound.norm")], [norm], 1d-10, what)
  end subroutine

  subroutine evaluate(self, x, t, values, stat)
    class(ramp), intent(in) :: self
    real(dp), intent(in) :: x(:, :), t(:)
    real(dp), intent(out) :: values(:)
    integer, intent(out) :: stat

    values = x(1, :)*(t - self%start)
    if (mode == give_nan) values(size(values)) = ieee_value(norm, ieee_quiet_nan)
    stat = merge(7, 0, mode == fail)
  end subroutine

  subroutine an_object_can_fail_and_recover()
    type(chs_field) :: field
    type(ramp) :: object
    logical :: succeeded

    object%start = 1
    call field%callback(object, feature_length=-1d0, stat=stat, errmsg=errmsg)
    call failed_with(CHS_INVALID_INPUT, "feature length")
    call field%callback(object, 1d0, 1d0)
    deallocate (object%start)
    call bar(solver, "source", field)
    call field%free()
    mode = fail
    call solver%run(succeeded, stat=stat, errmsg=errmsg)
    call failed_with(CHS_CALLBACK_FAILED, "returned 7")
    call expect(.not. succeeded, "a failed run has not succeeded")
    mode = give_nan
    call solver%run(stat=stat, errmsg=errmsg)
    call failed_with(CHS_CALLBACK_FAILED, "NaN")
    call still_works("an object as the source")
    call expect(solver%guaranteed(), "feature sizes give a guarantee")
  end subroutine

  recursive real(dp) function source(x, t)
    real(dp), intent(in) :: x(:), t

    source = x(1)*(t - 1)
    if (mode == give_nan) source = ieee_value(t, ieee_quiet_nan)
  end function

  subroutine a_function_can_fail_and_recover()
    type(chs_field) :: field

    call field%callback(source)
    call bar(solver, "source", field)
    call field%free()
    mode = give_nan
    call solver%run(stat=stat, errmsg=errmsg)
    call failed_with(CHS_CALLBACK_FAILED, "NaN")
    call still_works("a function as the source")
    call expect(index(solver%report_text("caveats"), "no_feature_size") > 0, "a caveat")
  end subroutine

  subroutine threads_can_share_a_function()
    type(chs_field) :: field

    call field%callback(source, 1d0, 1d0, thread_safe=.true.)
    call bar(solver, "source", field)
    call field%free()
    call solver%set_option("run.threads", 3)
    call still_works("a thread-safe function")
  end subroutine

  real(dp) function other_time(x, t)
    real(dp), intent(in) :: x(:), t

    other_time = x(1)*(sum(other%evaluate("time", x, t)) - 1)
  end function

  subroutine a_callback_can_use_another_solver()
    type(chs_field) :: field

    call field%callback(other_time)
    call bar(solver, "source", field)
    call field%free()
    call solver%assemble()
    call solver%solve()
    call near(solver%coefficients(), other%coefficients(), 1d-10, "a solver in a callback")
  end subroutine

  subroutine cancel_in_second_step(progress)
    type(chs_progress), intent(inout) :: progress

    call solver%free(stat, errmsg)
    call failed_with(CHS_BUSY, "in use")
    call solver%read("examples/moving_source.toml", stat, errmsg)
    call failed_with(CHS_BUSY, "cannot be replaced")
    if (progress%event == CHS_EVENT_STEP) then
      calls = calls + 1
      call expect(progress%step == 1 .and. progress%unknowns == 36, "the first step")
      call expect(progress%lower < progress%upper, "its bounds")
      call near([progress%target], [1d-9], 0d0, "its target")
    end if
    progress%cancel = progress%step == 2
  end subroutine

  subroutine progress_can_cancel()
    call bar(solver, "source", "x * (t - 1)")
    call solver%set_option("adapt.tolerance", 1d-9)
    calls = 0
    call solver%run(progress=cancel_in_second_step, stat=stat, errmsg=errmsg)
    call failed_with(CHS_CANCELLED, "cancelled")
    call expect(solver%size("steps") == calls .and. calls == 1, "one step was finished")
    call still_works("after a cancelled run")
  end subroutine

  logical function asked_to_fail()
    asked_to_fail = mode == fail
  end function

  subroutine the_hook_can_interrupt()
    type(chs_solver) :: none

    call none%set_interrupt(asked_to_fail, stat, errmsg)
    call failed_with(CHS_BAD_HANDLE, "NULL")
    call bar(solver, "source", "x * (t - 1)")
    call solver%set_interrupt(asked_to_fail)
    mode = fail
    call solver%assemble(stat, errmsg)
    call failed_with(CHS_CANCELLED, "request")
    call still_works("after an interrupt")
    call solver%set_interrupt()
    mode = fail
    call solver%assemble()
  end subroutine

  !> Gauss-Jordan elimination. The matrix's symmetric part is definite, so it needs no pivoting.
  subroutine eliminate(row_starts, columns, values, right_side, solution, stat)
    integer, intent(in) :: row_starts(:), columns(:)
    real(dp), intent(in) :: values(:), right_side(:)
    real(dp), intent(inout) :: solution(:)
    integer, intent(out) :: stat
    real(dp) :: a(size(solution), size(solution) + 1)
    integer :: i, k

    a = 0
    a(:, size(a, 2)) = right_side
    do i = 1, size(solution)
      do k = row_starts(i), row_starts(i + 1) - 1
        a(i, columns(k)) = values(k)
      end do
    end do
    do k = 1, size(solution)
      a(k, :) = a(k, :)/a(k, k)
      do i = 1, size(solution)
        if (i /= k) a(i, :) = a(i, :) - a(i, k)*a(k, :)
      end do
    end do
    solution = a(:, size(a, 2))
    if (mode == give_nan) solution(1) = ieee_value(norm, ieee_quiet_nan)
    stat = merge(7, 0, mode == fail)
    calls = calls + 1
  end subroutine

  subroutine the_host_can_solve_the_system()
    type(chs_solver) :: none

    call none%set_linear_solver(eliminate, stat, errmsg)
    call failed_with(CHS_BAD_HANDLE, "NULL")
    call bar(solver, "source", "x * (t - 1)")
    call solver%set_linear_solver(eliminate)
    call solver%assemble()
    calls = 0
    mode = fail
    call solver%solve(stat, errmsg)
    call failed_with(CHS_CALLBACK_FAILED, "returned 7")
    mode = give_nan
    call solver%solve(stat, errmsg)
    call failed_with(CHS_CALLBACK_FAILED, "NaN")
    call still_works("the host's linear solver")
    call solver%set_linear_solver()
    call still_works("the library's linear solver")
    call expect(calls == 3, "calls of the host's linear solver")
  end subroutine

end module
