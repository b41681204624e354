! A warm plate cools through its edges. Solve to a tolerance, and read the temperature.
program first
  use chronospline
  implicit none
  type(chs_geometry) :: square
  type(chs_problem) :: problem
  type(chs_solver) :: solver
  logical :: succeeded

  call square%box([1d0, 1d0])
  call problem%create(square, 0d0, 0.1d0)
  call problem%set("initial", "sin(pi*x) * sin(pi*y)")
  call problem%set_boundary("all", "value", 0)

  call solver%create(problem)
  call solver%set_option("adapt.tolerance", 5d-3)
  call solver%run(succeeded)
  print "(a, f6.4)", "u at the centre: ", solver%evaluate("value", [0.5d0, 0.5d0], 0.1d0)
  print "(a, es7.1)", "the error's energy norm is at most ", solver%report_value("bound.upper")

  call solver%free()
  call problem%free()
  call square%free()
  if (.not. succeeded) error stop 1
end program
