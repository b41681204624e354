/* A host with MPI of its own, on 4 ranks. With the argument "petsc" it starts PETSc too. */
#include <chronospline.h>
#include <math.h>
#include <petscsys.h>
#include <stdio.h>
#include <string.h>

#define EXPECT(condition) ((condition) ? (void)0 : fail(#condition, __LINE__))
#define OK(call) EXPECT((call) == CHS_OK)

static void fail(const char *condition, int line) {
  fprintf(stderr, "line %d: %s; the last message: %s\n", line, condition, chs_error_message());
  MPI_Abort(MPI_COMM_WORLD, 1);
}

static const char *const PLATE = "geometry.box = [1, 1]\n"
                                 "time.end = 0.1\n"
                                 "equation.exact = 'sin(3*x + t) * y'\n"
                                 "adapt.max_steps = 2\n";

static double upper(chs_solver *solver) {
  int32_t succeeded;
  double bound;
  OK(chs_solver_run(solver, NULL, NULL, &succeeded));
  OK(chs_solver_report_value(solver, "bound.upper", -1, &bound));
  return bound;
}

/* Half of the ranks solve one problem, and the others none. */
static void a_part_of_the_world_solves(int rank) {
  MPI_Comm half;
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2 ? 0 : MPI_UNDEFINED, rank, &half);
  chs_solver *shared, *alone;
  OK(chs_solver_parse(PLATE, ".", &shared));
  OK(chs_solver_parse(PLATE, ".", &alone));
  if (half != MPI_COMM_NULL) {
    size_t own, all, rows;
    OK(chs_solver_distribute(shared, MPI_Comm_c2f(half)));
    MPI_Comm_free(&half);
    OK(chs_solver_size(shared, "rank", &own));
    OK(chs_solver_size(shared, "ranks", &all));
    EXPECT(own == (size_t)rank / 2 && all == 2);
    EXPECT(fabs(upper(shared) / upper(alone) - 1) < 1e-3);
    OK(chs_solver_assemble(shared));
    EXPECT(chs_solver_size(shared, "rows", &rows) == CHS_UNSUPPORTED);
  }
  chs_solver_free(shared);
  chs_solver_free(alone);
}

static int32_t source(void *fails, size_t count, size_t dimension, const double *x, const double *t,
                      double *values) {
  (void)dimension, (void)x;
  for (size_t i = 0; i < count; i++) values[i] = t[i];
  return *(int *)fails;
}

static int32_t progress(void *cancels, int32_t event, size_t step, size_t unknowns, double high,
                        double low, double target) {
  (void)step, (void)unknowns, (void)high, (void)low, (void)target;
  return *(int *)cancels && event == CHS_EVENT_BOUND;
}

static int32_t interrupt(void *stops) { return *(int *)stops; }

/* All ranks must have this status, and the message of rank 0. */
static void expect_everywhere(chs_status status, chs_status expected) {
  char first[512] = {0};
  strncpy(first, chs_error_message(), sizeof first - 1);
  MPI_Bcast(first, sizeof first, MPI_CHAR, 0, MPI_COMM_WORLD);
  EXPECT(status == expected && first[0] && strcmp(first, chs_error_message()) == 0);
}

static void a_failure_on_one_rank_is_one_on_all(int rank) {
  const double sides[] = {1, 1};
  int fails = 0, cancels = rank == 3, stops = 0;
  int32_t succeeded;
  chs_geometry *square;
  chs_field *heat;
  chs_problem *problem;
  chs_solver *solver;
  OK(chs_geometry_box(sides, 2, &square));
  OK(chs_field_callback(source, &fails, NULL, 0, 1, 1, &heat));
  OK(chs_problem_new(square, 0, 1, &problem));
  OK(chs_problem_set(problem, "source", heat));
  OK(chs_solver_new(problem, &solver));
  OK(chs_solver_set_option(solver, "adapt.max_steps", 2));
  OK(chs_solver_set_interrupt(solver, interrupt, &stops, NULL));
  OK(chs_solver_distribute(solver, -1));

  fails = rank == 2;
  expect_everywhere(chs_solver_run(solver, NULL, NULL, &succeeded), CHS_CALLBACK_FAILED);
  fails = 0;
  OK(chs_solver_assemble(solver));
  stops = rank == 1;
  expect_everywhere(chs_solver_solve(solver), CHS_CANCELLED);
  stops = 0;
  expect_everywhere(chs_solver_run(solver, progress, &cancels, &succeeded), CHS_CANCELLED);
  expect_everywhere(chs_solver_save(solver, "/dev/full"), CHS_FILE_ERROR);

  /* The solver has come to no harm: the insulated plate is at t^2 / 2. */
  const double middle[] = {0.5, 0.5}, end = 1;
  double u;
  upper(solver);
  if (rank == 2) {
    OK(chs_solver_evaluate(solver, "value", middle, 2, &end, 1, &u, 1));
    EXPECT(fabs(u - 0.5) < 1e-9);
  }
  chs_solver_free(solver);
  chs_problem_free(problem);
  chs_field_free(heat);
  chs_geometry_free(square);
}

int main(int count, char **words) {
  int rank, with_petsc = count > 1;
  MPI_Init(&count, &words);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (with_petsc) PetscInitialize(&count, &words, NULL, NULL);
  a_part_of_the_world_solves(rank);
  a_failure_on_one_rank_is_one_on_all(rank);
  /* What the host has started is left to it, and what the library has started is ended. */
  EXPECT((int)PetscInitializeCalled == with_petsc);
  if (with_petsc) PetscFinalize();
  return MPI_Finalize();
}
