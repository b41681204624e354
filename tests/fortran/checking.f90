!> What the tests share: assertions, and a small problem.
module checking
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit
  use chronospline
  implicit none
  !> For calls that are meant to fail.
  integer :: stat = -1
  character(400) :: errmsg = ""
  integer :: checks = 0

contains

  subroutine expect(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what

    checks = checks + 1
    if (condition) return
    write (error_unit, "(2a)") "failed: ", what
    error stop 1
  end subroutine

  subroutine near(found, expected, tolerance, what)
    real(dp), intent(in) :: found(:), expected(:), tolerance
    character(*), intent(in) :: what

    call expect(size(found) == size(expected), what//": size")
    if (.not. all(abs(found - expected) <= tolerance)) write (error_unit, *) found, "/=", expected
    call expect(all(abs(found - expected) <= tolerance), what)
  end subroutine

  !> The last call that got `stat` and `errmsg` failed in this way.
  subroutine failed_with(status, words)
    integer, intent(in) :: status
    character(*), intent(in) :: words

    if (stat /= status) write (error_unit, *) "stat is", stat, "and not", status
    call expect(stat == status .and. index(errmsg, words) > 0, words//" / "//trim(errmsg))
    stat = -1
    errmsg = ""
  end subroutine

  !> A bar of length 2, from time 1 to 3, on 4 by 4 cells. Without "exact", its ends are at 0.
  subroutine bar(solver, name, data)
    type(chs_solver), intent(inout) :: solver
    character(*), intent(in) :: name
    class(*), intent(in) :: data
    type(chs_geometry) :: geometry
    type(chs_problem) :: problem

    call geometry%box([2d0])
    call problem%create(geometry, 1d0, 3d0)
    call problem%set(name, data)
    if (name == "exact") then
      call problem%set_boundary("all", "value", data)
    else
      call problem%set_boundary("left, right", "value", 0)
    end if
    call solver%create(problem)
    call solver%set_option("splines.cells", 4)
    call solver%set_option("run.threads", 1)
    call problem%free()
    call geometry%free()
  end subroutine

  subroutine solve_and_bound(solver)
    type(chs_solver), intent(inout) :: solver

    call solver%assemble()
    call solver%solve()
    call solver%bound()
  end subroutine

end module
