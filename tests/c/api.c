/* The C API as a host sees it: the everyday functions here, the rest in the files beside this. */
#define _POSIX_C_SOURCE 200112L
#include <unistd.h>

#include "check.h"

void expect(int holds, const char *condition, const char *file, int line) {
  if (!holds) {
    fprintf(stderr, "%s:%d: expected %s\nlast message: %s\n", file, line, condition,
            chs_error_message());
    exit(1);
  }
}

static chs_solver *bar(const char *name, chs_field *field, int held_at_zero) {
  const double length = 2;
  chs_geometry *geometry;
  chs_field *zero;
  chs_problem *problem;
  chs_solver *solver;
  OK(chs_geometry_box(&length, 1, &geometry));
  OK(chs_field_constant(0, &zero));
  OK(chs_problem_new(geometry, 1, 3, &problem));
  OK(chs_geometry_free(geometry));
  OK(chs_problem_set(problem, name, field));
  if (held_at_zero) OK(chs_problem_set_boundary(problem, "left, Right", "value", zero));
  OK(chs_field_free(field));
  OK(chs_field_free(zero));
  OK(chs_solver_new(problem, &solver));
  OK(chs_problem_free(problem));
  return solver;
}

chs_solver *bar_with(chs_field *source) { return bar("source", source, 1); }

chs_solver *bar_with_exact(const char *formula) {
  chs_field *exact;
  OK(chs_field_formula(formula, &exact));
  return bar("exact", exact, 0);
}

size_t size_of(const chs_solver *solver, const char *name) {
  size_t size;
  OK(chs_solver_size(solver, name, &size));
  return size;
}

double last(const chs_solver *solver, const char *name) {
  double value;
  OK(chs_solver_report_value(solver, name, -1, &value));
  return value;
}

const char *report_text(const chs_solver *solver, const char *name) {
  static char text[1 << 16];
  size_t asked, length;
  OK(chs_solver_report_text(solver, name, NULL, 0, &asked));
  OK(chs_solver_report_text(solver, name, text, sizeof text, &length));
  EXPECT(asked == length && length == strlen(text));
  return text;
}

void solve_and_bound(chs_solver *solver) {
  OK(chs_solver_assemble(solver));
  OK(chs_solver_solve(solver));
  OK(chs_solver_bound(solver));
}

static void versions_are_compared(void) {
  EXPECT(chs_version() == CHS_HEADER_VERSION);
  OK(chs_check_version(CHS_HEADER_VERSION));
  FAILS(chs_check_version(CHS_HEADER_VERSION + 100), CHS_UNSUPPORTED, "the host needs");
  FAILS(chs_check_version(CHS_HEADER_VERSION + 10000), CHS_UNSUPPORTED, "the host needs");
}

static void options_are_listed(void) {
  char key[64], meaning[1024];
  size_t length, found = 0;
  for (size_t i = 0; i < chs_option_count(); i++) {
    OK(chs_option_key(i, key, sizeof key, &length));
    OK(chs_option_meaning(i, meaning, sizeof meaning, &length));
    found += !strcmp(key, "run.threads") && strstr(meaning, "threads");
  }
  EXPECT(found == 1);
  REFUSED(chs_option_key(chs_option_count(), key, sizeof key, &length), "none at offset");
}

static void set_formula(chs_problem *problem, const char *name, const char *formula) {
  chs_field *field;
  OK(chs_field_formula(formula, &field));
  OK(chs_problem_set(problem, name, field));
  OK(chs_field_free(field));
}

/* The splines hold u = x^2 + 3xy + 4t, which solves 2 du/dt - 3 laplace(u) = 2, exactly. */
static void a_polynomial_on_a_sheared_patch_is_reproduced(void) {
  const int64_t degrees[] = {1, 1}, counts[] = {4, 4};
  const double knots[] = {0, 0, 1, 1, 5, 5, 7, 7}, points[] = {0, 0, 2, 0, 1, 1, 3, 1};
  chs_geometry *patch, *geometry;
  chs_field *u;
  chs_problem *problem;
  chs_solver *solver;
  size_t dimension, width;
  OK(chs_geometry_patch(degrees, 2, counts, 2, knots, 8, points, 8, NULL, 0, &patch));
  OK(chs_geometry_join((const chs_geometry *[]){patch}, 1, &geometry));
  OK(chs_geometry_dimension(geometry, &dimension));
  EXPECT(dimension == 2);
  OK(chs_problem_new(geometry, 0, 2, &problem));
  OK(chs_field_formula("x^2 + 3*x*y + 4*t", &u));
  OK(chs_problem_set(problem, "initial", u));
  OK(chs_problem_set_boundary(problem, "all", "value", u));
  set_formula(problem, "capacity", "2");
  set_formula(problem, "diffusivity", "3");
  set_formula(problem, "source", "2");
  OK(chs_solver_new(problem, &solver));
  OK(chs_solver_set_option_array(solver, "splines.cells", (double[]){2, 1, 3}, 3));
  OK(chs_solver_set_option_text(solver, "solver.method", "direct"));
  EXPECT(size_of(solver, "unknowns") == 4 * 3 * 5 && size_of(solver, "cells") == 6);
  EXPECT(size_of(solver, "dimension") == 2 && size_of(solver, "patches") == 1);
  OK(chs_solver_assemble(solver));
  OK(chs_solver_solve(solver));

  const char *all = "value, gradient, rate,hessian, position, time";
  const double x[] = {1.5, 0.5, 3, 1}, t[] = {1, 2}, xi[] = {0.5, 0.5, 1, 1}, tau[] = {0.5, 1};
  const double expected[] = {8.5, 4.5, 4.5, 4, 2, 3, 3, 0, 1.5, 0.5, 1,
                             26,  9,   9,   4, 2, 3, 3, 0, 3,   1,   2};
  double physical[22], parametric[22];
  OK(chs_solver_quantity_width(solver, all, &width));
  EXPECT(width == 11);
  OK(chs_solver_evaluate(solver, all, x, 4, t, 2, physical, 22));
  OK(chs_solver_evaluate_parameters(solver, all, 0, xi, 4, tau, 2, parametric, 22));
  for (size_t i = 0; i < 22; i++) {
    NEAR(physical[i], expected[i], 1e-9);
    NEAR(parametric[i], expected[i], 1e-9);
  }
  OK(chs_solver_evaluate(solver, all, NULL, 0, NULL, 0, NULL, 0));
  OK(chs_geometry_free(patch));
  OK(chs_geometry_free(geometry));
  OK(chs_field_free(u));
  OK(chs_problem_free(problem));
  OK(chs_solver_free(solver));
}

static void a_run_is_reported(void) {
  chs_solver *solver = bar_with_exact("sin(2*x) * exp(-t)");
  int32_t succeeded = -1, guaranteed = -1;
  double first, same, u[2];
  OK(chs_solver_guaranteed(solver, &guaranteed));
  EXPECT(guaranteed == 0 && !*report_text(solver, "outcome"));
  OK(chs_solver_set_option(solver, "adapt.tolerance", 5e-3));
  OK(chs_solver_set_option(solver, "adapt.max_steps", 0));
  OK(chs_solver_run(solver, NULL, NULL, &succeeded));
  EXPECT(succeeded == 0 && !strcmp(report_text(solver, "outcome"), "step_limit"));
  OK(chs_solver_set_option(solver, "adapt.max_steps", 20));
  OK(chs_solver_run(solver, NULL, NULL, &succeeded));
  OK(chs_solver_guaranteed(solver, &guaranteed));
  EXPECT(succeeded == 1 && !strcmp(report_text(solver, "outcome"), "converged"));
  EXPECT(guaranteed == 1 && !*report_text(solver, "caveats"));

  const double error = last(solver, "error.energy"), upper = last(solver, "bound.upper");
  EXPECT(0 < last(solver, "bound.lower") && last(solver, "bound.lower") <= error);
  EXPECT(error <= upper && upper <= 5e-3);
  EXPECT(last(solver, "unknowns") == (double)size_of(solver, "unknowns"));
  const int64_t steps = (int64_t)size_of(solver, "steps");
  OK(chs_solver_report_value(solver, "bound.upper", 0, &first));
  OK(chs_solver_report_value(solver, "bound.upper", -steps, &same));
  EXPECT(first > 5e-3 && first == same);
  REFUSED(chs_solver_report_value(solver, "cells", steps, &same), "none at offset");
  REFUSED(chs_solver_report_value(solver, "cells", -steps - 1, &same), "none at offset");
  FAILS(chs_solver_report_value(solver, "bound.second.sharp", 0, &same), CHS_OUT_OF_ORDER, "not computed");
  EXPECT(strstr(report_text(solver, "json"), "\"guaranteed\": true") != NULL);
  EXPECT(strstr(report_text(solver, "names"), "\nbound.upper\n") != NULL);

  OK(chs_solver_evaluate(solver, "value, improved.value", (double[]){0.7}, 1, (double[]){2}, 1, u, 2));
  NEAR(u[0], sin(1.4) * exp(-2), 1e-3);
  NEAR(u[1], sin(1.4) * exp(-2), 1e-3);
  EXPECT(u[0] != u[1]);
  OK(chs_solver_free(solver));
}

static void files_are_read(void) {
  chs_geometry *geometry;
  chs_solver *solver;
  size_t dimension;
  OK(chs_geometry_read("tests/c/segment.txt", &geometry));
  OK(chs_geometry_dimension(geometry, &dimension));
  EXPECT(dimension == 1);
  OK(chs_geometry_free(geometry));
  FAILS(chs_geometry_read("absent.xml", &geometry), CHS_FILE_ERROR, "absent.xml");

  OK(chs_solver_read("examples/moving_source.toml", &solver));
  EXPECT(size_of(solver, "cells") == 4 * 8 * 4);
  OK(chs_solver_free(solver));
  FAILS(chs_solver_read("absent.toml", &solver), CHS_FILE_ERROR, "absent.toml");
  OK(chs_solver_parse("geometry.file = 'segment.txt'\ntime.end = 1\nequation.exact = 'x'\n"
                      "splines.cells = 3", "tests/c", &solver));
  EXPECT(size_of(solver, "cells") == 9);
  OK(chs_solver_free(solver));
  REFUSED(chs_solver_parse("geometry.box = [1]\ntime.ende = 1", "", &solver), "line 2");
}

/* api FOLDER [quick]: files go to FOLDER, and the HTML page is left out if quick.
 * api: only the test of many cycles. */
int main(int count, char **arguments) {
  if (count == 1) {
    test_cycles();
    return 0;
  }
  EXPECT(!*chs_error_message());
  versions_are_compared();
  options_are_listed();
  a_polynomial_on_a_sheared_patch_is_reproduced();
  a_run_is_reported();
  files_are_read();
  test_steps();
  test_callbacks();
  test_definitions();
  test_layers();
  test_misuse();
  EXPECT(chdir(arguments[1]) == 0);
  test_files(count == 2);
  EXPECT(chs_live_handles() == 0);
  puts("the C API passed");
  return 0;
}
