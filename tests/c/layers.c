/* Materials on several patches, outputs, slabs of time and moving domains. */
#include "check.h"

static const int64_t ones[] = {1, 1}, counts[] = {4, 4};
static const double knots[] = {0, 0, 1, 1, 0, 0, 1, 1};

static chs_geometry *segment(double from, double to) {
  chs_geometry *geometry;
  OK(chs_geometry_patch(ones, 1, counts, 1, knots, 4, (double[]){from, to}, 2, NULL, 0, &geometry));
  return geometry;
}

typedef chs_status (*setter)(chs_problem *, const char *, const char *, const chs_field *);

static void give(setter set, chs_problem *problem, const char *on, const char *name, const char *formula) {
  chs_field *field;
  OK(chs_field_formula(formula, &field));
  OK(set(problem, on, name, field));
  OK(chs_field_free(field));
}

/* It frees `problem`, and never refines. */
static chs_solver *small_solver(chs_problem *problem) {
  chs_solver *solver;
  OK(chs_solver_new(problem, &solver));
  OK(chs_problem_free(problem));
  OK(chs_solver_set_option(solver, "splines.cells", 2));
  OK(chs_solver_set_option(solver, "adapt.max_steps", 0));
  OK(chs_solver_set_option(solver, "record.samples", 2));
  return solver;
}

#define HOLDS(solver, name, ...) holds(solver, name, (double[]){__VA_ARGS__}, LENGTH(((double[]){__VA_ARGS__})))

static void holds(const chs_solver *solver, const char *name, const double *expected, size_t n) {
  double found[8];
  EXPECT(size_of(solver, name) == n);
  OK(chs_solver_report_array(solver, name, found, n));
  for (size_t i = 0; i < n; i++) expect(fabs(found[i] - expected[i]) <= 1e-8, name, __FILE__, __LINE__);
}

static int32_t two(void *user, size_t count, size_t dimension, const double *x, const double *t,
                   double *values) {
  (void)user, (void)dimension, (void)x, (void)t;
  for (size_t i = 0; i < count; i++) values[i] = 2;
  return 0;
}

/* The splines hold its solution: t + 2x on (0, 1), and t + x + 1 on (1, 2). */
static chs_problem *wall(const chs_field *conductivity) {
  chs_geometry *inner = segment(0, 1), *outer = segment(1, 2), *both;
  chs_problem *problem;
  size_t patches;
  OK(chs_geometry_join((const chs_geometry *[]){inner, outer}, 2, &both));
  OK(chs_geometry_patch_count(both, &patches));
  EXPECT(patches == 2);
  OK(chs_problem_new(both, 0, 2, &problem));
  give(chs_problem_set_on, problem, "1, 2", "source", "1");
  give(chs_problem_set_on, problem, "1", "initial", "2*x");
  give(chs_problem_set_on, problem, "2", "initial", "x + 1");
  give(chs_problem_set_boundary, problem, "left", "flux", "-2");
  give(chs_problem_set_boundary, problem, "2:right", "transfer", "1");
  give(chs_problem_set_boundary, problem, "2:right", "ambient", "5 + t");
  OK(chs_problem_set_on(problem, "2", "diffusivity", conductivity));
  OK(chs_problem_add_point(problem, "sensor", (double[]){1.5}, 1));
  OK(chs_problem_add_mean(problem, "skin", "1", (double[]){0, 0.5}, 2));
  OK(chs_problem_add_heat_flow(problem, "gain", "2:right"));

  REFUSED(chs_problem_set_on(problem, "3", "source", conductivity), "patch 3");
  REFUSED(chs_problem_set_on(problem, NULL, "source", conductivity), "on is NULL");
  REFUSED(chs_problem_add_point(problem, "far", (double[]){3}, 1), "outside");
  REFUSED(chs_problem_add_point(problem, "skin", (double[]){1}, 1), "name of its own");
  REFUSED(chs_problem_add_mean(problem, "half", "all", (double[]){0.5}, 1), "corner");
  REFUSED(chs_problem_add_mean(problem, "two\nlines", "all", NULL, 0), "single line");
  REFUSED(chs_problem_add_heat_flow(problem, "inside", "1:right"), "not on the boundary");
  OK(chs_geometry_free(inner));
  OK(chs_geometry_free(outer));
  OK(chs_geometry_free(both));
  return problem;
}

static void single_steps_are_recorded(void) {
  chs_field *callback;
  double out[3] = {0};
  size_t size;
  OK(chs_field_callback(two, NULL, NULL, 0, 1, 1, &callback));
  chs_solver *solver = small_solver(wall(callback));
  OK(chs_field_free(callback));
  FAILS(chs_solver_record(solver), CHS_OUT_OF_ORDER, "solve");
  solve_and_bound(solver);
  FAILS(chs_solver_identity(solver), CHS_UNSUPPORTED, "one fixed patch");
  FAILS(chs_solver_size(solver, "outputs.gain.times", &size), CHS_OUT_OF_ORDER, "record");
  OK(chs_solver_record(solver));
  EXPECT(!strcmp(report_text(solver, "outputs"), "sensor\nskin\ngain"));
  HOLDS(solver, "outputs.sensor.values", 2.5, 3.5, 4.5);
  EXPECT(size_of(solver, "slabs.upper") == 0 && !*report_text(solver, "balance"));
  OK(chs_solver_report_array(solver, "slabs.upper", NULL, 0));
  FAILS(chs_solver_report_value(solver, "balance.stored", -1, out), CHS_OUT_OF_ORDER, "record.balance");
  FAILS(chs_solver_report_array(solver, "outputs.gain.interval", out, 2), CHS_OUT_OF_ORDER, "only a mean");
  REFUSED(chs_solver_report_value(solver, "balance.stord", -1, out), "did you mean \"stored\"");
  REFUSED(chs_solver_report_array(solver, "outputs.gain.value", out, 3), "mean \"outputs.gain.values\"");
  REFUSED(chs_solver_report_array(solver, "outputs.gain.values", out, 2), "values must have 3");
  EXPECT(out[0] == 0);
  OK(chs_solver_free(solver));
}

static int32_t count_slabs(void *user, int32_t event, size_t step, size_t unknowns, double upper,
                           double lower, double target) {
  size_t *begun = user;
  (void)upper, (void)lower, (void)target;
  if (event == CHS_EVENT_SLAB) EXPECT(step == (*begun)++ && unknowns == 0);
  return 0;
}

static void slabs_are_run_one_by_one(void) {
  chs_field *conductivity;
  int32_t succeeded;
  size_t begun = 0;
  double u[3], upper;
  OK(chs_field_constant(2, &conductivity));
  chs_solver *solver = small_solver(wall(conductivity));
  OK(chs_field_free(conductivity));
  OK(chs_solver_set_option(solver, "slabs.count", 2));
  OK(chs_solver_set_option(solver, "slabs.pause", 1));
  OK(chs_solver_set_option(solver, "record.balance", 1));
  OK(chs_solver_run(solver, count_slabs, &begun, &succeeded));
  EXPECT(succeeded && begun == 1 && !strcmp(report_text(solver, "outcome"), "paused"));
  HOLDS(solver, "solution.times", 0, 1);
  const double first = last(solver, "bound.upper"), unknowns = last(solver, "unknowns");
  OK(chs_solver_run(solver, count_slabs, &begun, &succeeded));
  EXPECT(succeeded && begun == 2 && size_of(solver, "slabs") == 2);
  HOLDS(solver, "solution.times", 1, 2);
  HOLDS(solver, "slabs.times", 0, 1);
  HOLDS(solver, "slabs.steps", 1);
  HOLDS(solver, "slabs.unknowns", unknowns);
  OK(chs_solver_report_array(solver, "slabs.upper", &upper, 1));
  EXPECT(upper == first && !strcmp(report_text(solver, "slabs.outcome"), "completed"));
  FAILS(chs_solver_report_array(solver, "slabs.error", u, 1), CHS_OUT_OF_ORDER, "exact solution");

  OK(chs_solver_report_array(solver, "outputs.sensor.values", u, size_of(solver, "outputs.sensor.values")));
  NEAR(u[2], 4.5, 1e-8);
  HOLDS(solver, "outputs.skin.times", 0, 1, 2);
  HOLDS(solver, "outputs.skin.values", 0.5, 1.5, 2.5);
  HOLDS(solver, "outputs.gain.values", 2, 2, 2);
  NEAR(last(solver, "balance.stored"), 4, 1e-8);
  NEAR(last(solver, "balance.defect"), 0, 1e-8);
  EXPECT(strstr(report_text(solver, "balance"), "\nsupplied\n") && !*report_text(solver, "insulated"));
  OK(chs_solver_free(solver));
}

/* Held at 0 on the left and insulated on the right, sin(pi x / 2) decays at the rate pi^2 / 4. */
static void a_mean_is_enclosed(void) {
  const double pi = acos(-1), mean = 2 / pi * exp(-pi * pi / 4 * 0.1);
  chs_geometry *rod = segment(0, 1);
  chs_problem *problem;
  int32_t succeeded;
  double interval[2];
  OK(chs_problem_new(rod, 0, 0.1, &problem));
  OK(chs_geometry_free(rod));
  give(chs_problem_set_on, problem, "all", "initial", "sin(pi*x/2)");
  give(chs_problem_set_boundary, problem, "left", "value", "0");
  OK(chs_problem_add_mean(problem, "a.b", "all", NULL, 0));
  chs_solver *solver = small_solver(problem);
  OK(chs_solver_set_option_text(solver, "adapt.goal", "a.b"));
  OK(chs_solver_run(solver, NULL, NULL, &succeeded));
  OK(chs_solver_report_array(solver, "outputs.a.b.interval", interval, 2));
  EXPECT(interval[0] <= mean && mean <= interval[1] && interval[1] - interval[0] < 0.05);
  EXPECT(last(solver, "bound.goal.lower") <= mean && mean <= last(solver, "bound.goal.upper"));
  EXPECT(!strcmp(report_text(solver, "insulated"), "right"));
  OK(chs_solver_free(solver));
}

/* The right end at time 0.5, where the solution is checked too. It frees `geometry`. */
static double end_at_half_time(chs_geometry *geometry) {
  chs_problem *problem;
  double at[2];
  REFUSED(chs_problem_new(geometry, 0, 2, &problem), "motion is known from 0 to 1");
  OK(chs_problem_new(geometry, 0, 1, &problem));
  OK(chs_geometry_free(geometry));
  give(chs_problem_set_on, problem, "all", "exact", "x + t");
  chs_solver *solver = small_solver(problem);
  OK(chs_solver_assemble(solver));
  OK(chs_solver_solve(solver));
  OK(chs_solver_evaluate_parameters(solver, "position, value", 0, (double[]){1}, 1, (double[]){0.5}, 1, at, 2));
  NEAR(at[1], at[0] + 0.5, 1e-8);
  OK(chs_solver_free(solver));
  return at[0];
}

static void domains_move(void) {
  chs_geometry *own[] = {segment(0, 1), segment(0, 3), segment(0, 2)}, *moving, *none = NULL;
  const chs_geometry *frames[] = {own[0], own[1], own[2]};
  const double times[] = {0, 0.5, 1}, quadratic[] = {0, 0, 0, 1, 1, 1}, swept[] = {0, 0, 1, 0, 0, 1, 2, 1};
  OK(chs_geometry_moving(frames, 3, 1, times, 3, &moving));
  REFUSED(chs_geometry_join((const chs_geometry *[]){moving}, 1, &none), "moving domain cannot");
  NEAR(end_at_half_time(moving), 3, 1e-12);
  OK(chs_geometry_moving(frames, 2, 1, knots, 4, &moving));
  NEAR(end_at_half_time(moving), 2, 1e-12);
  OK(chs_geometry_moving(frames, 3, 2, quadratic, 6, &moving));
  NEAR(end_at_half_time(moving), 0.25 * 1 + 0.5 * 3 + 0.25 * 2, 1e-12);
  OK(chs_geometry_space_time(ones, 2, counts, 2, knots, 8, swept, 8, NULL, 0, &moving));
  NEAR(end_at_half_time(moving), 1.5, 1e-12);

  REFUSED(chs_geometry_moving(frames, 3, 1, times, 2, &none), "3 frames but 2 times");
  REFUSED(chs_geometry_moving(frames, 2, 2, quadratic, 6, &none), "call for 3 frames");
  FAILS(chs_geometry_moving(frames, 3, SIZE_MAX, quadratic, 6, &none), CHS_LIMIT_EXCEEDED, "degree");
  REFUSED(chs_geometry_moving(NULL, 0, 1, NULL, 0, &none), "at least 2 frames");
  FAILS(chs_geometry_moving((const chs_geometry *[]){NULL}, 1, 1, times, 1, &none), CHS_BAD_HANDLE, "NULL");
  REFUSED(chs_geometry_space_time(ones, 1, counts, 1, knots, 4, swept, 2, NULL, 0, &none), "2 to 4");
  EXPECT(none == NULL);
  for (size_t i = 0; i < LENGTH(own); i++) OK(chs_geometry_free(own[i]));
}

void test_layers(void) {
  single_steps_are_recorded();
  slabs_are_run_one_by_one();
  a_mean_is_enclosed();
  domains_move();
}
