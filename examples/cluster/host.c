/* Solves a problem file on all ranks of a host that has started MPI itself. */
#include <chronospline.h>
#include <mpi.h>
#include <stdio.h>

static chs_status solve(chs_solver *solver, MPI_Comm comm, double *bound) {
  int32_t succeeded;
  chs_status status = chs_solver_distribute(solver, MPI_Comm_c2f(comm));
  if (status == CHS_OK) status = chs_solver_run(solver, NULL, NULL, &succeeded);
  return status == CHS_OK ? chs_solver_report_value(solver, "bound.upper", -1, bound) : status;
}

int main(int count, char **words) {
  int rank, ranks;
  MPI_Init(&count, &words);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  chs_solver *solver = NULL;
  double bound = 0;
  chs_status status = chs_solver_read(words[1], &solver);
  if (status == CHS_OK) status = solve(solver, MPI_COMM_WORLD, &bound);
  if (rank == 0 && status != CHS_OK) fprintf(stderr, "%s\n", chs_error_message());
  if (rank == 0 && status == CHS_OK) printf("on %d ranks the error is at most %.2E\n", ranks, bound);

  chs_solver_free(solver);
  MPI_Finalize();
  return status != CHS_OK;
}
