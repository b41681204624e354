/* A warm plate cools through its edges. Solve to a tolerance, and read the temperature. */
#include <chronospline.h>
#include <stdio.h>

#define CHECK(call) if ((call) != CHS_OK) return fprintf(stderr, "%s\n", chs_error_message()), 1

int main(void) {
  const double sides[] = {1, 1}, x[] = {0.5, 0.5}, end = 0.1;
  chs_geometry *square;
  chs_field *warm, *zero;
  chs_problem *problem;
  chs_solver *solver;
  int32_t succeeded;
  double u, bound;

  CHECK(chs_geometry_box(sides, 2, &square));
  CHECK(chs_field_formula("sin(pi*x) * sin(pi*y)", &warm));
  CHECK(chs_field_constant(0, &zero));
  CHECK(chs_problem_new(square, 0, end, &problem));
  CHECK(chs_problem_set(problem, "initial", warm));
  CHECK(chs_problem_set_boundary(problem, "all", "value", zero));

  CHECK(chs_solver_new(problem, &solver));
  CHECK(chs_solver_set_option(solver, "adapt.tolerance", 5e-3));
  CHECK(chs_solver_run(solver, NULL, NULL, &succeeded));
  CHECK(chs_solver_evaluate(solver, "value", x, 2, &end, 1, &u, 1));
  CHECK(chs_solver_report_value(solver, "bound.upper", -1, &bound));
  printf("u = %.4f at the centre; the error's energy norm is at most %.1e\n", u, bound);

  chs_solver_free(solver);
  chs_problem_free(problem);
  chs_field_free(zero);
  chs_field_free(warm);
  chs_geometry_free(square);
  return !succeeded;
}
