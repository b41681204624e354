! The problem of examples/moving_source.toml, from control points and a function: a hot spot
! travels along a quarter annulus whose edges are held at zero.
!
!     moving_source [RELATIVE_TOLERANCE]
module hot_spot
  use, intrinsic :: iso_fortran_env, only: real64
  use chronospline
  implicit none
  real(real64), parameter :: pi = acos(-1d0), power = 100, sharpness = 50, radius = 1.5d0

contains

  ! A Gaussian that is switched on smoothly, and moves from 15 to 75 degrees.
  pure real(real64) function heat(x, t)
    real(real64), intent(in) :: x(:), t
    real(real64) :: angle

    angle = pi/12 + pi/3*t
    heat = power*(1 - exp(-10*t))*exp(-sharpness*sum((x - radius*[cos(angle), sin(angle)])**2))
  end function

  subroutine print_step(progress)
    type(chs_progress), intent(inout) :: progress

    if (progress%event /= CHS_EVENT_STEP) return
    print "(a, i2, a, i6, a, es9.3)", "step ", progress%step, ": ", progress%unknowns, &
      " unknowns, error <= ", progress%upper
  end subroutine

end module

program moving_source
  use hot_spot
  implicit none
  ! The spot's standard deviation, and the time that it takes to move that far.
  real(real64), parameter :: width = 1/sqrt(2*sharpness), passage = width/(radius*pi/3)
  type(chs_geometry) :: annulus
  type(chs_field) :: heating
  type(chs_problem) :: problem
  type(chs_solver) :: solver
  real(real64) :: tolerance = 0.01d0, u(3)
  character(500) :: argument, errmsg
  logical :: succeeded
  integer :: stat

  call get_command_argument(1, argument)
  if (argument /= "") read (argument, *) tolerance

  call annulus%patch(degrees=[1, 2], knot_counts=[4, 6], &
                     knots=[real(real64) :: 0, 0, 1, 1, 0, 0, 0, 1, 1, 1], &
                     control_points=reshape([1, 0, 2, 0, 1, 1, 2, 2, 0, 1, 0, 2]*1d0, [2, 6]), &
                     weights=[1d0, 1d0, sqrt(0.5d0), sqrt(0.5d0), 1d0, 1d0])
  call problem%create(annulus, 0d0, 1d0)
  call heating%callback(heat, feature_length=width, feature_duration=passage, thread_safe=.true.)
  call problem%set("source", heating)
  call problem%set_boundary("all", "value", 0)
  call solver%create(problem)
  call problem%free()
  call heating%free()
  call annulus%free()

  call solver%set_option("splines.cells", [4, 8, 4])
  call solver%set_option("adapt.relative_tolerance", tolerance)
  call solver%run(succeeded, progress=print_step, stat=stat, errmsg=errmsg)
  if (stat /= CHS_OK) then
    print "(2a)", "the run failed: ", trim(errmsg)
    error stop 2
  end if

  u = solver%evaluate("value, gradient", radius*[cos(pi/4), sin(pi/4)], 0.5d0)
  print "(a, f7.4, a, 2f8.4)", "under the spot at t = 0.5: u =", u(1), ", gradient", u(2:)
  print "(a, i0, a, es22.16)", "unknowns ", solver%size("unknowns"), " upper ", &
    solver%report_value("bound.upper")
  if (.not. solver%guaranteed()) succeeded = .false.
  call solver%free()
  if (.not. succeeded) error stop 1
end program
