! Solves a problem file on all ranks of a host that has started MPI itself.
program host
  use mpi_f08
  use chronospline
  implicit none
  type(chs_solver) :: solver
  character(4096) :: path
  logical :: succeeded
  integer :: rank, ranks

  call mpi_init()
  call mpi_comm_rank(mpi_comm_world, rank)
  call mpi_comm_size(mpi_comm_world, ranks)
  call get_command_argument(1, path)

  call solver%read(trim(path))
  call solver%distribute(mpi_comm_world%mpi_val)
  call solver%run(succeeded)
  if (rank == 0) print "(a, i0, a, es8.2)", "on ", ranks, " ranks the error is at most ", &
    solver%report_value("bound.upper")

  call solver%free()
  call mpi_finalize()
  if (.not. succeeded) error stop 1
end program
