/* Constants, named formulas and tables, from arrays and from a file. */
#include "check.h"

static const double times[] = {0, 2, 4}, ramp[] = {1, 5, 9};

/* With ramp = 1 + 2t and path_x = 0.015 from t = 1 on, the source is that of u = x (2 - x) (t - 1),
 * which the splines hold exactly. */
static void names_reach_the_solution(void) {
  chs_definitions *names;
  chs_field *source;
  double u;
  OK(chs_definitions_new(&names));
  OK(chs_definitions_add_constant(names, "length", 2));
  OK(chs_definitions_add_formula(names, "shape", "x * (length - x)"));
  OK(chs_definitions_add_table(names, "ramp", times, 3, ramp, 3, "linear"));
  OK(chs_definitions_read_tables(names, "path", "docs/laser_path.csv", "", "smooth"));
  OK(chs_definitions_read_tables(names, "along", "docs/laser_path.csv", "x", "step"));
  OK(chs_field_formula_with("shape * path_x(t)/along(t) + ramp(t) - 200*path_x(t)", names, &source));
  OK(chs_definitions_free(names));
  chs_solver *solver = bar_with(source);
  solve_and_bound(solver);
  OK(chs_solver_evaluate(solver, "value", (double[]){0.5}, 1, (double[]){2.5}, 1, &u, 1));
  NEAR(u, 0.5 * 1.5 * 1.5, 1e-9);
  OK(chs_solver_free(solver));
}

static void a_failed_call_defines_nothing(void) {
  chs_definitions *names;
  chs_field *field = NULL;
  REFUSED(chs_definitions_new(NULL), "definitions is NULL");
  OK(chs_definitions_new(&names));
  OK(chs_definitions_add_constant(names, "a_y", 1));
  REFUSED(chs_definitions_add_constant(names, "a", NAN), "must be finite");
  REFUSED(chs_definitions_add_constant(names, NULL, 1), "name is NULL");
  REFUSED(chs_definitions_add_formula(names, "exp", "1"), "built-in");
  REFUSED(chs_definitions_add_formula(names, "a", "2*a"), "defined by itself");
  REFUSED(chs_definitions_add_table(names, "a", times, 3, ramp, 2, "step"), "values must have 3");
  REFUSED(chs_definitions_add_table(names, "a", NULL, 3, ramp, 3, "step"), "arguments is NULL");
  REFUSED(chs_definitions_add_table(names, "a", times, 3, ramp, 3, "smoth"), "\"smooth\"");
  REFUSED(chs_definitions_add_table(names, "a", (double[]){1, 0}, 2, ramp, 2, "step"), "row 2");
  FAILS(chs_definitions_read_tables(names, "a", "absent.csv", "", "step"), CHS_FILE_ERROR, "absent.csv");
  REFUSED(chs_definitions_read_tables(names, "a", "docs/laser_path.csv", "", "step"), "defined twice");
  REFUSED(chs_field_formula_with("a_x(t)", names, &field), "unknown name `a_x`");
  FAILS(chs_field_formula_with("1", NULL, &field), CHS_BAD_HANDLE, "definitions, not NULL");
  EXPECT(field == NULL);
  OK(chs_definitions_add_constant(names, "a", 1));
  OK(chs_definitions_free(names));
  OK(chs_definitions_free(NULL));
}

void test_definitions(void) {
  names_reach_the_solution();
  a_failed_call_defines_nothing();
}
