/* examples/moving_source.toml through the C API: annulus SOURCE RELATIVE_TOLERANCE */
#include <chronospline.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(call) if ((call) != CHS_OK) return fprintf(stderr, "%s\n", chs_error_message()), 2

int main(int argc, char **argv) {
  const int64_t degrees[] = {1, 2}, knot_counts[] = {4, 6};
  const double knots[] = {0, 0, 1, 1, 0, 0, 0, 1, 1, 1}, cells[] = {4, 8, 4};
  const double points[] = {1, 0, 2, 0, 1, 1, 2, 2, 0, 1, 0, 2};
  const double weights[] = {1, 1, sqrt(0.5), sqrt(0.5), 1, 1};
  chs_geometry *annulus;
  chs_field *source, *zero;
  chs_problem *problem;
  chs_solver *solver;
  int32_t succeeded;
  double unknowns, lower, upper;
  if (argc != 3) return 2;

  CHECK(chs_geometry_patch(degrees, 2, knot_counts, 2, knots, 10, points, 12, weights, 6, &annulus));
  CHECK(chs_field_formula(argv[1], &source));
  CHECK(chs_field_constant(0, &zero));
  CHECK(chs_problem_new(annulus, 0, 1, &problem));
  CHECK(chs_problem_set(problem, "source", source));
  CHECK(chs_problem_set_boundary(problem, "all", "value", zero));
  CHECK(chs_solver_new(problem, &solver));
  CHECK(chs_solver_set_option(solver, "splines.degree", 2));
  CHECK(chs_solver_set_option_array(solver, "splines.cells", cells, 3));
  CHECK(chs_solver_set_option(solver, "adapt.relative_tolerance", atof(argv[2])));
  CHECK(chs_solver_run(solver, NULL, NULL, &succeeded));
  CHECK(chs_solver_report_value(solver, "unknowns", -1, &unknowns));
  CHECK(chs_solver_report_value(solver, "bound.lower", -1, &lower));
  CHECK(chs_solver_report_value(solver, "bound.upper", -1, &upper));
  printf("%.0f %.17g %.17g\n", unknowns, lower, upper);

  chs_solver_free(solver);
  chs_problem_free(problem);
  chs_field_free(zero);
  chs_field_free(source);
  chs_geometry_free(annulus);
  return !succeeded;
}
