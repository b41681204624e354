!> Single steps, mesh and basis, the system, and solutions of the host.
module steps
  use, intrinsic :: iso_fortran_env, only: int64
  use checking
  implicit none
  private
  public :: test_steps

contains

  subroutine test_steps()
    call the_steps_alone_give_what_a_run_gives()
    call marks_choose_their_cell_and_axes()
    call the_extraction_gives_the_solution_on_every_cell()
    call the_solution_solves_the_exported_system()
    call tensor_coefficients_have_space_fastest()
  end subroutine

  subroutine the_steps_alone_give_what_a_run_gives()
    character(14), parameter :: names(4) = [character(14) :: "unknowns", "bound.upper", &
                                            "bound.lower", "bound.identity"]
    type(chs_solver) :: by_hand, by_run
    real(dp), allocatable :: in_space(:), in_time(:)
    integer, allocatable :: cells(:), axes(:)
    integer :: i

    call bar(by_run, "exact", "exp(x - t)")
    call by_run%set_option("adapt.max_steps", 1)
    call by_run%run()

    call bar(by_hand, "exact", "exp(x - t)")
    call by_hand%indicators(in_space, in_time, stat, errmsg)
    call failed_with(CHS_OUT_OF_ORDER, "bound")
    call by_hand%marks(cells, axes, stat, errmsg)
    call failed_with(CHS_OUT_OF_ORDER, "mark")
    call solve_and_bound(by_hand)
    call by_hand%indicators(in_space, in_time)
    call by_hand%mark()
    call by_hand%marks(cells, axes)
    call expect(any(cells == maxloc(in_space + in_time, 1)), "the worst cell is marked")
    call by_hand%set_marks(cells, axes)
    call by_hand%refine()
    call solve_and_bound(by_hand)
    call by_hand%bracket()
    call by_hand%identity()
    do i = 1, size(names)
      call near([by_hand%report_value(names(i))], [by_run%report_value(names(i))], 0d0, names(i))
    end do
    call by_hand%free()
    call by_run%free()
  end subroutine

  subroutine marks_choose_their_cell_and_axes()
    type(chs_solver) :: solver
    real(dp), allocatable :: bounds(:, :, :)
    integer, allocatable :: patches(:), levels(:), cells(:), axes(:)

    call bar(solver, "exact", "x")
    call solver%set_marks([0], stat=stat, errmsg=errmsg)
    call failed_with(CHS_INVALID_INPUT, "cells are numbered from 1")
    call solver%set_marks([16])
    call solver%marks(cells, axes)
    call expect(all(cells == 16) .and. all(iand(axes, CHS_AXES_TIME) /= 0), "the last cell")
    call solver%set_marks([1], [CHS_AXES_TIME])
    call solver%refine()
    call solver%cells(patches, levels, bounds)
    call expect(all(patches == 1) .and. minval(levels) == 0 .and. maxval(levels) == 1, "cells")
    call near(bounds(2, 1, :) - bounds(1, 1, :), 0.25d0 + 0*levels, 0d0, "widths")
    call near(bounds(2, 2, :) - bounds(1, 2, :), 0.25d0/2**levels, 0d0, "durations")
    call expect(any(levels == 1 .and. bounds(1, 1, :) + bounds(1, 2, :) <= 0), "the first cell")
    call solver%free()
  end subroutine

  subroutine the_extraction_gives_the_solution_on_every_cell()
    ! The Bernstein polynomials of degree 2 at 1/4, and of degree 3 at 2/3.
    real(dp), parameter :: in_space(3) = [9, 6, 1]/16d0, in_time(4) = [1, 6, 12, 8]/27d0
    type(chs_solver) :: solver
    real(dp), allocatable :: given(:), bounds(:, :, :), bernstein(:, :), values(:, :)
    integer, allocatable :: patches(:), levels(:), functions(:)
    real(dp) :: xi(1, 1), tau(1), basis(12)
    integer :: i, cell

    call bar(solver, "exact", "x")
    call solver%set_option("splines.degree", [2, 3])
    call solver%set_option("splines.refine", [0d0, 0d0, 0.5d0, 0.75d0])
    call expect(all(solver%degrees() == [2, 3]), "degrees")
    allocate (given(solver%size("unknowns")))
    given(:) = [(sin(real(i*i, dp)), i=1, size(given))]
    call solver%set_solution(given)
    call near(solver%coefficients(), given, 0d0, "coefficients")

    basis = [(in_space*in_time(i), i=1, 4)]
    call solver%cells(patches, levels, bounds)
    do cell = 1, size(patches)
      xi = (3*bounds(1, 1, cell) + bounds(2, 1, cell))/4
      tau = (bounds(1, 2, cell) + 2*bounds(2, 2, cell))/3
      call solver%extraction(cell, functions, bernstein)
      values = solver%evaluate_parameters("value", patches(cell), xi, tau)
      call near([sum(basis*matmul(bernstein, given(functions)))], values(:, 1), 1d-13, "extraction")
    end do
    call solver%extraction(size(patches) + 1, functions, bernstein, stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "cell")
    call solver%free()
  end subroutine

  subroutine the_solution_solves_the_exported_system()
    type(chs_solver) :: solver
    real(dp), allocatable :: values(:), coefficients(:)
    integer, allocatable :: starts(:), columns(:), patches(:), levels(:)
    integer(int64), allocatable :: indices(:, :)
    ! Of 6 by 6 functions, those at both ends and at the start are fixed.
    real(dp) :: upper, solution(4*5), products(4*5)
    integer :: free(4*5), row

    call bar(solver, "exact", "exp(x - t)")
    call solver%matrix(starts, columns, values, stat, errmsg)
    call failed_with(CHS_OUT_OF_ORDER, "assemble")
    call solve_and_bound(solver)
    upper = solver%report_value("bound.upper")
    call solver%matrix(starts, columns, values)
    call solver%functions(patches, levels, indices)
    free = solver%row_functions()
    call expect(all(patches == 1) .and. all(levels == 0), "functions")
    call expect(minval(indices) == 1 .and. maxval(indices) == 6, "indices count from 1")
    call expect(all(indices(:, free) > 1) .and. all(indices(1, free) < 6), "free functions")
    call expect(starts(1) == 1 .and. starts(21) == size(values) + 1, "row starts count from 1")

    allocate (coefficients, source=solver%coefficients())
    solution = coefficients(free)
    do row = 1, size(free)
      associate (first => starts(row), last => starts(row + 1) - 1)
        products(row) = sum(values(first:last)*solution(columns(first:last)))
      end associate
    end do
    call near(products, solver%right_side(), 1d-12, "residual")
    call solver%set_free_solution(solution)
    call solver%bound()
    call near([solver%report_value("bound.upper")], [upper], 1d-12*upper, "the same bound")
    call solver%free()
  end subroutine

  !> Coefficients at the Greville points reproduce u = x + 10 t.
  subroutine tensor_coefficients_have_space_fastest()
    real(dp), parameter :: greville(6) = [0, 1, 3, 5, 7, 8]/4d0, times(3) = [1d0, 1.5d0, 3d0]
    type(chs_solver) :: solver
    real(dp) :: history(6, 3)
    integer :: i

    call bar(solver, "exact", "x + 10*t")
    call solver%set_tensor_solution([(greville + 10*(1 + greville(i)), i=1, 6)])
    call near(solver%evaluate("value", [0.3d0], 2.2d0), [22.3d0], 1d-12, "a tensor solution")
    history = spread(greville, 2, 3) + 10*spread(times, 1, 6)
    call solver%set_time_steps(times, transpose(history), stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "one column per time")
    call solver%set_time_steps(times, history)
    call expect(solver%size("unknowns") == 18, "the stepper's mesh")
    call near(solver%evaluate("value", [0.3d0], 2.2d0), [22.3d0], 1d-12, "time steps")
    call solver%free()
  end subroutine

end module
