!> Runs the tests, from the root of the checkout.
program main
  use checking
  use everyday
  use steps
  use callbacks
  use layers
  implicit none

  call test_everyday()
  call test_steps()
  call test_callbacks()
  call test_layers()
  call expect(chs_handle_count() == 0, "every handle was freed")
  print "(i0, a)", checks, " checks passed"
end program
