/*
 * The problem of examples/moving_source.toml, from control points and a callback: a hot spot
 * travels along a quarter annulus whose edges are held at zero.
 *
 *     moving_source [RELATIVE_TOLERANCE]
 */
#include <chronospline.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))
#define PI 3.14159265358979323846

typedef struct {
  double power, sharpness, radius;
} spot;

static void check(chs_status status) {
  if (status != CHS_OK) {
    fprintf(stderr, "error: %s\n", chs_error_message());
    exit(2);
  }
}

/* A Gaussian that is switched on smoothly, and moves from 15 to 75 degrees. */
static int32_t heat(void *user, size_t count, size_t dimension, const double *x, const double *t,
                    double *values) {
  const spot *s = user;
  for (size_t i = 0; i < count; i++) {
    const double angle = PI / 12 + PI / 3 * t[i];
    const double dx = x[dimension * i] - s->radius * cos(angle);
    const double dy = x[dimension * i + 1] - s->radius * sin(angle);
    values[i] = s->power * (1 - exp(-10 * t[i])) * exp(-s->sharpness * (dx * dx + dy * dy));
  }
  return 0;
}

static int32_t print_step(void *user, int32_t event, size_t step, size_t unknowns, double upper,
                          double lower, double target) {
  if (event == CHS_EVENT_STEP) {
    fprintf(user, "step %2zu: %6zu unknowns, %.3e <= error <= %.3e, target %.3e\n", step, unknowns,
            lower, upper, target);
  }
  return 0;
}

/* Radii 1 and 2. Axis 1 runs outward, and axis 2 along the arc. */
static chs_geometry *quarter_annulus(void) {
  const int64_t degrees[] = {1, 2}, knot_counts[] = {4, 6};
  const double knots[] = {0, 0, 1, 1, /* axis 2: */ 0, 0, 0, 1, 1, 1};
  const double points[] = {1, 0, 2, 0, 1, 1, 2, 2, 0, 1, 0, 2};
  const double weights[] = {1, 1, sqrt(0.5), sqrt(0.5), 1, 1};
  chs_geometry *geometry;
  check(chs_geometry_patch(degrees, 2, knot_counts, 2, knots, LENGTH(knots), points, LENGTH(points),
                           weights, LENGTH(weights), &geometry));
  return geometry;
}

static chs_solver *solver_for(spot *source) {
  chs_geometry *geometry = quarter_annulus();
  chs_field *heating, *zero;
  chs_problem *problem;
  chs_solver *solver;
  /* A callback can only be sampled. The spot's standard deviation, and the time that it takes to
     move that far, say how densely. */
  const double width = 1 / sqrt(2 * source->sharpness), passage = width / (source->radius * PI / 3);
  const int32_t thread_safe = 1;
  check(chs_field_callback(heat, source, NULL, thread_safe, width, passage, &heating));
  check(chs_field_constant(0, &zero));
  check(chs_problem_new(geometry, 0, 1, &problem));
  check(chs_problem_set(problem, "source", heating));
  check(chs_problem_set_boundary(problem, "all", "value", zero));
  check(chs_solver_new(problem, &solver));
  chs_problem_free(problem);
  chs_field_free(zero);
  chs_field_free(heating);
  chs_geometry_free(geometry);
  return solver;
}

int main(int argc, char **argv) {
  spot source = {.power = 100, .sharpness = 50, .radius = 1.5};
  chs_solver *solver = solver_for(&source);
  const double cells[] = {4, 8, 4}, tolerance = argc > 1 ? atof(argv[1]) : 0.01;
  int32_t succeeded, guaranteed;
  check(chs_solver_set_option_array(solver, "splines.cells", cells, LENGTH(cells)));
  check(chs_solver_set_option(solver, "adapt.relative_tolerance", tolerance));
  check(chs_solver_run(solver, print_step, stdout, &succeeded));

  const double x[] = {1.5 * cos(PI / 4), 1.5 * sin(PI / 4)}, t = 0.5;
  double u[3], unknowns, upper;
  check(chs_solver_evaluate(solver, "value, gradient", x, 2, &t, 1, u, 3));
  check(chs_solver_report_value(solver, "unknowns", -1, &unknowns));
  check(chs_solver_report_value(solver, "bound.upper", -1, &upper));
  check(chs_solver_guaranteed(solver, &guaranteed));
  printf("under the spot at t = 0.5: u = %.4f, gradient (%.4f, %.4f)\n", u[0], u[1], u[2]);
  printf("unknowns %.0f upper %.17g %s\n", unknowns, upper, guaranteed ? "guaranteed" : "estimated");
  chs_solver_free(solver);
  return !(succeeded && guaranteed);
}
