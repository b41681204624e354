! examples/moving_source.toml through the Fortran module: annulus SOURCE RELATIVE_TOLERANCE
program annulus_problem
  use, intrinsic :: iso_fortran_env, only: real64
  use chronospline
  implicit none
  type(chs_geometry) :: annulus
  type(chs_problem) :: problem
  type(chs_solver) :: solver
  character(1000) :: source, argument
  real(real64) :: tolerance
  logical :: succeeded

  call get_command_argument(1, source)
  call get_command_argument(2, argument)
  read (argument, *) tolerance

  call annulus%patch(degrees=[1, 2], knot_counts=[4, 6], &
                     knots=[real(real64) :: 0, 0, 1, 1, 0, 0, 0, 1, 1, 1], &
                     control_points=reshape([1, 0, 2, 0, 1, 1, 2, 2, 0, 1, 0, 2]*1d0, [2, 6]), &
                     weights=[1d0, 1d0, sqrt(0.5d0), sqrt(0.5d0), 1d0, 1d0])
  call problem%create(annulus, 0d0, 1d0)
  call problem%set("source", source)
  call problem%set_boundary("all", "value", 0)
  call solver%create(problem)
  call solver%set_option("splines.degree", 2)
  call solver%set_option("splines.cells", [4, 8, 4])
  call solver%set_option("adapt.relative_tolerance", tolerance)
  call solver%run(succeeded)
  print "(i0, 2es25.16)", solver%size("unknowns"), solver%report_value("bound.lower"), &
    solver%report_value("bound.upper")

  call solver%free()
  call problem%free()
  call annulus%free()
  if (.not. succeeded) error stop 1
end program
