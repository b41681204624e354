/* Wrong calls get a status and a message, write nothing, and change nothing. */
#include "check.h"

static void handles_are_checked(void) {
  chs_field *field;
  chs_problem *problem = NULL;
  size_t size = 99;
  OK(chs_field_constant(1, &field));
  EXPECT(chs_live_handles() == 1);
  FAILS(chs_problem_new(NULL, 0, 1, &problem), CHS_BAD_HANDLE, "expected a geometry, not NULL");
  FAILS(chs_problem_new((void *)field, 0, 1, &problem), CHS_BAD_HANDLE, "not a field");
  FAILS(chs_solver_size((void *)field, "cells", &size), CHS_BAD_HANDLE, "expected a solver");
  FAILS(chs_solver_size((void *)&size, "cells", &size), CHS_BAD_HANDLE, "never made");
  FAILS(chs_solver_free((void *)field), CHS_BAD_HANDLE, "not a field");
  EXPECT(problem == NULL && size == 99);
  OK(chs_field_free(field));
  FAILS(chs_field_free(field), CHS_BAD_HANDLE, "freed");
  OK(chs_geometry_free(NULL));
  OK(chs_field_free(NULL));
  OK(chs_problem_free(NULL));
  OK(chs_solver_free(NULL));
}

static void geometry_is_checked(void) {
  const int64_t degree = 1, count = 4, negative = -1;
  const double knots[] = {0, 0, 1, 1}, points[] = {0, 1}, bad[] = {1, NAN};
  chs_geometry *g = NULL;
  REFUSED(chs_geometry_box(NULL, 2, &g), "sides is NULL");
  REFUSED(chs_geometry_box(bad, 1, NULL), "geometry is NULL");
  REFUSED(chs_geometry_box(bad, 2, &g), "NaN");
  REFUSED(chs_geometry_box(bad, 0, &g), "0");
  REFUSED(chs_geometry_box(bad, SIZE_MAX, &g), "cannot have");
  REFUSED(chs_geometry_patch(&negative, 1, &count, 1, knots, 4, points, 2, NULL, 0, &g), "degrees holds -1");
  REFUSED(chs_geometry_patch(&degree, 1, &count, 2, knots, 4, points, 2, NULL, 0, &g), "knot_counts must");
  REFUSED(chs_geometry_patch(&degree, 1, &count, 1, knots, 3, points, 2, NULL, 0, &g), "knots must have 4");
  REFUSED(chs_geometry_patch(&degree, 1, &count, 1, knots, 4, points, 1, NULL, 0, &g), "control points");
  REFUSED(chs_geometry_patch(&degree, 1, &count, 1, knots, 4, points, 2, bad, 2, &g), "weight");
  REFUSED(chs_geometry_join(NULL, 0, &g), "no patch");
  REFUSED(chs_geometry_read("\xff", &g), "UTF-8");
  EXPECT(g == NULL);
}

static int32_t never_called(void *user, size_t count, size_t dimension, const double *x,
                            const double *t, double *values) {
  (void)user, (void)count, (void)dimension, (void)x, (void)t, (void)values;
  abort();
}

static void data_is_checked(void) {
  chs_geometry *bar;
  chs_field *field, *callback;
  chs_problem *problem;
  OK(chs_geometry_box((double[]){1}, 1, &bar));
  REFUSED(chs_problem_new(bar, 1, 1, &problem), "later than the start");
  OK(chs_problem_new(bar, 0, 1, &problem));
  REFUSED(chs_field_formula("sin(x", &field), "column");
  REFUSED(chs_field_formula(NULL, &field), "formula is NULL");
  REFUSED(chs_field_callback(NULL, NULL, NULL, 0, 0, 0, &field), "callback is NULL");
  OK(chs_field_formula("y", &field));
  OK(chs_field_callback(never_called, NULL, NULL, 0, 0, 0, &callback));
  REFUSED(chs_problem_set(problem, "sorce", field), "did you mean \"source\"");
  REFUSED(chs_problem_set(problem, "source", field), "uses y");
  REFUSED(chs_problem_set(problem, "exact", callback), "must be a formula");
  FAILS(chs_problem_set(problem, "source", NULL), CHS_BAD_HANDLE, "expected a field");
  REFUSED(chs_problem_set_boundary(problem, "left, top", "value", callback), "\"top\"");
  REFUSED(chs_problem_set_boundary(problem, "all", "valeu", callback), "did you mean \"value\"");
  OK(chs_field_free(callback));
  OK(chs_field_free(field));
  OK(chs_problem_free(problem));
  OK(chs_geometry_free(bar));
}

static void the_order_is_checked(void) {
  chs_solver *solver = bar_with_exact("exp(x - t)");
  double x = 1, out[16];
  size_t size;
  FAILS(chs_solver_solve(solver), CHS_OUT_OF_ORDER, "assemble");
  FAILS(chs_solver_size(solver, "rows", &size), CHS_OUT_OF_ORDER, "assemble");
  FAILS(chs_solver_bound(solver), CHS_OUT_OF_ORDER, "solve");
  FAILS(chs_solver_indicators(solver, out, 16, out, 16), CHS_OUT_OF_ORDER, "bound");
  FAILS(chs_solver_mark(solver), CHS_OUT_OF_ORDER, "bound");
  FAILS(chs_solver_refine(solver), CHS_OUT_OF_ORDER, "mark");
  FAILS(chs_solver_report_value(solver, "cells", -1, out), CHS_OUT_OF_ORDER, "no step");
  solve_and_bound(solver);
  FAILS(chs_solver_evaluate(solver, "improved.value", &x, 1, &x, 1, out, 1), CHS_OUT_OF_ORDER, "bracket");
  OK(chs_solver_mark(solver));
  OK(chs_solver_refine(solver));
  /* The solution is older than the mesh. */
  FAILS(chs_solver_evaluate(solver, "value", &x, 1, &x, 1, out, 1), CHS_OUT_OF_ORDER, "solve");
  OK(chs_solver_free(solver));
}

static void refused_calls_leave_no_trace(void) {
  static char before[1 << 16];
  chs_solver *solver = bar_with_exact("exp(x - t)");
  const double inside[] = {1, 2}, outside[] = {1, 2.5}, with_nan[36] = {0, NAN};
  double out[64] = {0};
  int64_t integers[36] = {0};
  char text[4] = "abc";
  size_t size = 99;
  solve_and_bound(solver);
  strcpy(before, report_text(solver, "json"));

  REFUSED(chs_solver_set_option(solver, "adapt.tolerence", 1), "did you mean \"adapt.tolerance\"");
  REFUSED(chs_solver_set_option(solver, "adapt.tolerance", NAN), "not finite");
  REFUSED(chs_solver_set_option(solver, "splines.degree", 2.5), "whole number");
  FAILS(chs_solver_set_option(solver, "splines.degree", 99), CHS_LIMIT_EXCEEDED, "splines.degree");
  REFUSED(chs_solver_set_option_array(solver, "splines.cells", (double[]){1, 2, 3}, 3), "not 3");
  REFUSED(chs_solver_set_option_text(solver, "solver.method", "fast"), "\"direct\"");
  REFUSED(chs_solver_run(solver, NULL, NULL, NULL), "succeeded is NULL");
  REFUSED(chs_solver_size(solver, "cell", &size), "did you mean \"cells\"");
  REFUSED(chs_solver_report_value(solver, "bound.uper", 0, out), "did you mean \"bound.upper\"");
  REFUSED(chs_solver_report_text(solver, "json", text, sizeof text, &size), "capacity");
  REFUSED(chs_solver_report_text(solver, "json", NULL, sizeof before, &size), "buffer is NULL");
  REFUSED(chs_solver_evaluate(solver, "value", outside, 2, inside, 2, out, 2), "outside the domain");
  REFUSED(chs_solver_evaluate(solver, "value", inside, 2, with_nan, 2, out, 2), "outside");
  REFUSED(chs_solver_evaluate(solver, "value", inside, 1, inside, 2, out, 2), "x must have 2");
  REFUSED(chs_solver_evaluate(solver, "value, rate", inside, 2, inside, 2, out, 2), "values must have 4");
  REFUSED(chs_solver_evaluate(solver, "", inside, 2, inside, 2, out, 2), "no quantity");
  REFUSED(chs_solver_evaluate_parameters(solver, "value", 1, inside, 1, inside, 1, out, 1), "no patch");
  REFUSED(chs_solver_cells(solver, integers, 16, integers, 16, out, 63), "bounds must have 64");
  REFUSED(chs_solver_indicators(solver, out, 16, NULL, 16), "in_time is NULL");
  REFUSED(chs_solver_coefficients(solver, out, 37), "must have 36");
  REFUSED(chs_solver_extraction_shape(solver, 16, &size, &size), "none at offset 16");
  REFUSED(chs_solver_set_marks(solver, (int64_t[]){16}, 1, NULL, 0), "none at offset 16");
  REFUSED(chs_solver_set_marks(solver, integers, 1, (int64_t[]){CHS_AXES_SECOND}, 1), "axes holds 2");
  REFUSED(chs_solver_set_marks(solver, integers, 1, (int64_t[]){17}, 1), "axes holds 17");
  REFUSED(chs_solver_set_solution(solver, with_nan, 36), "offset 1 is NaN");
  REFUSED(chs_solver_set_free_solution(solver, out, 36), "expected 20");
  REFUSED(chs_solver_set_tensor_solution(solver, out, 35), "expected 36");
  REFUSED(chs_solver_set_time_steps(solver, inside, 2, out, 12), "from 1 to 3");

  EXPECT(size == 99 && !strcmp(text, "abc") && !strcmp(before, report_text(solver, "json")));
  for (size_t i = 0; i < 36; i++) EXPECT(out[i] == 0 && integers[i] == 0);
  OK(chs_solver_free(solver));
}

void test_misuse(void) {
  handles_are_checked();
  geometry_is_checked();
  data_is_checked();
  the_order_is_checked();
  refused_calls_leave_no_trace();
}
