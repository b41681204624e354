!> Materials on several patches, outputs, slabs of time and moving domains.
module layers
  use checking
  implicit none
  private
  public :: test_layers
  real(dp), parameter :: knots(4) = [0, 0, 1, 1]
  integer :: slabs_begun = 0

contains

  subroutine test_layers()
    call a_wall_is_recorded()
    call domains_move()
  end subroutine

  real(dp) function two(x, t)
    real(dp), intent(in) :: x(:), t

    two = 2 + 0*x(1)*t
  end function

  subroutine count_slabs(progress)
    type(chs_progress), intent(inout) :: progress

    if (progress%event /= CHS_EVENT_SLAB) return
    slabs_begun = slabs_begun + 1
    call expect(progress%step == slabs_begun, "slabs count from 1")
  end subroutine

  subroutine make_small(solver, problem)
    type(chs_solver), intent(inout) :: solver
    type(chs_problem), intent(inout) :: problem

    call solver%create(problem)
    call problem%free()
    call solver%set_option("splines.cells", 2)
    call solver%set_option("adapt.max_steps", 0)
    call solver%set_option("record.samples", 2)
  end subroutine

  !> The splines hold its solution: t + 2x on (0, 1), and t + x + 1 on (1, 2).
  subroutine a_wall_is_recorded()
    type(chs_geometry) :: inner, outer, wall
    type(chs_field) :: conductivity
    type(chs_problem) :: problem
    type(chs_solver) :: solver
    real(dp), allocatable :: history(:)

    call inner%box([1d0])
    call outer%patch([1], [4], knots, reshape([1d0, 2d0], [1, 2]))
    call conductivity%callback(two, feature_length=1d0, feature_duration=1d0)
    call wall%join([inner, outer])
    call problem%create(wall, 0d0, 2d0)
    call problem%set_on("2", "diffusivity", conductivity)
    call problem%set_boundary("2:right", "transfer", 1)
    call problem%set_boundary("2:right", "ambient", "5 + t")
    call problem%add_point("sensor", [1.5d0])
    call problem%add_mean("skin", "1", corners=[0d0, 0.5d0])
    call problem%add_heat_flow("gain", "2:right")
    call problem%add_mean("outer", "2")
    call problem%set_boundary("left", "flux", -2)
    call problem%set("source", 1)
    call problem%set("initial", "2*x")
    call problem%set_on("2", "initial", "x + 1")
    call problem%set_on("3", "source", 1, stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "patch 3")
    call expect(wall%patch_count() == 2, "patch_count")
    call make_small(solver, problem)
    call conductivity%free()
    call inner%free()
    call outer%free()
    call wall%free()

    allocate (history, source=solver%report_array("outputs.skin.values", stat, errmsg))
    call failed_with(CHS_OUT_OF_ORDER, "record")
    call expect(size(history) == 0, "no history yet")
    call solve_and_bound(solver)
    call solver%record()
    call near(solver%report_array("outputs.outer.values"), [2.5d0, 3.5d0, 4.5d0], 1d-8, "record")

    call solver%set_option("slabs.breaks", [0.5d0])
    call solver%set_option("record.balance", .true.)
    call solver%run(progress=count_slabs)
    history = solver%report_array("outputs.sensor.values")
    call near(history, [2.5d0, 3.5d0, 4.5d0], 1d-8, "a point")
    call near(solver%report_array("outputs.skin.values"), [0.5d0, 1.5d0, 2.5d0], 1d-8, "a mean")
    call near(solver%report_array("outputs.gain.values"), [2d0, 2d0, 2d0], 1d-8, "a heat flow")
    call near([solver%report_value("balance.stored")], [4d0], 1d-8, "the balance")
    call near(solver%report_array("solution.times"), [0.5d0, 2d0], 0d0, "the last slab")
    call expect(slabs_begun == 2, "two slabs")
    call solver%free()
  end subroutine

  subroutine ends_at_half_time(geometry, x)
    type(chs_geometry), intent(in) :: geometry
    real(dp), intent(in) :: x
    type(chs_problem) :: problem
    type(chs_solver) :: solver

    call problem%create(geometry, 0d0, 1d0)
    call problem%set("exact", "x + t")
    call make_small(solver, problem)
    call solver%assemble()
    call solver%solve()
    call near([solver%evaluate_parameters("position, value", 1, reshape([1d0], [1, 1]), [0.5d0])], &
              [x, x + 0.5d0], 1d-8, "the moving end")
    call solver%free()
  end subroutine

  subroutine domains_move()
    type(chs_geometry) :: short, long, rod

    call short%box([1d0])
    call long%box([2d0])
    call rod%moving([short, long], times=[0d0, 1d0])
    call ends_at_half_time(rod, 1.5d0)
    call rod%moving([short, long, long], [0d0, 0d0, 0d0, 1d0, 1d0, 1d0], degree=2)
    call ends_at_half_time(rod, 1.75d0)
    call rod%space_time([1, 1], [4, 4], [knots, knots], reshape([0, 0, 1, 0, 0, 1, 4, 1]*1d0, [2, 4]))
    call ends_at_half_time(rod, 2.5d0)
    call rod%moving([short, long], [0d0, 1d0], -1, stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "negative")
    call short%free()
    call long%free()
    call rod%free()
  end subroutine

end module
