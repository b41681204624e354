/*
 * A host with a solver of its own has its result certified.
 *
 * It solves du/dt - u'' = f on (0, 1) with quadratic B-splines and Crank-Nicolson steps, and hands
 * the steps over. The library is told only f and the initial values. The host knows the solution,
 * u = sin(pi x) cos(3 t), measures its own error, and fails unless that lies between the bounds.
 */
#include <chronospline.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define PI 3.14159265358979323846
enum { CELLS = 12, N = CELLS + 2, STEPS = 16, GAUSS = 4, POINTS = CELLS * GAUSS };

static const double nodes[GAUSS] = {0.0694318442029737, 0.3300094782075719, 0.6699905217924281,
                                    0.9305681557970263};
static const double weights[GAUSS] = {0.1739274225687269, 0.3260725774312731, 0.3260725774312731,
                                      0.1739274225687269};
static const double dt = 1.0 / STEPS;

static double exact(double x, double t) { return sin(PI * x) * cos(3 * t); }
static double exact_slope(double x, double t) { return PI * cos(PI * x) * cos(3 * t); }
static double source(double x, double t) { return sin(PI * x) * (PI * PI * cos(3 * t) - 3 * sin(3 * t)); }

/* The quadrature points, with every B-spline and its slope there. */
static double position[POINTS], weight[POINTS], basis[POINTS][N], slope[POINTS][N];

static double knot(int i) { return fmin(fmax(i - 2, 0), CELLS) / CELLS; }
static double ratio(double a, double b) { return b > 0 ? a / b : 0; }

static double bspline(int i, int degree, double x) {
  if (degree == 0) return knot(i) <= x && x < knot(i + 1);
  const double rise = ratio(x - knot(i), knot(i + degree) - knot(i));
  const double fall = ratio(knot(i + degree + 1) - x, knot(i + degree + 1) - knot(i + 1));
  return rise * bspline(i, degree - 1, x) + fall * bspline(i + 1, degree - 1, x);
}

static void tabulate(void) {
  for (int q = 0; q < POINTS; q++) {
    const double x = position[q] = (q / GAUSS + nodes[q % GAUSS]) / CELLS;
    weight[q] = weights[q % GAUSS] / CELLS;
    for (int i = 0; i < N; i++) {
      basis[q][i] = bspline(i, 2, x);
      slope[q][i] = 2 * (ratio(bspline(i, 1, x), knot(i + 2) - knot(i)) -
                         ratio(bspline(i + 1, 1, x), knot(i + 3) - knot(i + 1)));
    }
  }
}

static double dot(const double a[N], const double b[N]) {
  double sum = 0;
  for (int i = 0; i < N; i++) sum += a[i] * b[i];
  return sum;
}

/* Solves (mass + diffusion * stiffness) u = b for the inner coefficients; the outer two are 0. */
static void solve(double diffusion, double b[N], double u[N]) {
  double a[N][N] = {{0}};
  for (int q = 0; q < POINTS; q++)
    for (int i = 0; i < N; i++)
      for (int j = 0; j < N; j++)
        a[i][j] += weight[q] * (basis[q][i] * basis[q][j] + diffusion * slope[q][i] * slope[q][j]);
  for (int k = 1; k < N - 1; k++)
    for (int i = k + 1; i < N - 1; i++) {
      const double factor = a[i][k] / a[k][k];
      for (int j = k; j < N; j++) a[i][j] -= factor * a[k][j];
      b[i] -= factor * b[k];
    }
  for (int i = 0; i < N; i++) u[i] = 0;
  for (int i = N - 2; i > 0; i--) u[i] = (b[i] - dot(a[i], u)) / a[i][i];
}

static void march(double u[STEPS + 1][N]) {
  double start[N] = {0};
  for (int q = 0; q < POINTS; q++)
    for (int i = 0; i < N; i++) start[i] += weight[q] * exact(position[q], 0) * basis[q][i];
  solve(0, start, u[0]);
  for (int n = 0; n < STEPS; n++) {
    double b[N] = {0};
    for (int q = 0; q < POINTS; q++) {
      const double value = dot(basis[q], u[n]) + dt * source(position[q], (n + 0.5) * dt);
      const double flow = dt / 2 * dot(slope[q], u[n]);
      for (int i = 0; i < N; i++) b[i] += weight[q] * (value * basis[q][i] - flow * slope[q][i]);
    }
    solve(dt / 2, b, u[n + 1]);
  }
}

/* The norm that the bounds are for: the error's gradient at all times, and the error at the end. */
static double true_error(double u[STEPS + 1][N]) {
  double sum = 0;
  for (int q = 0; q < POINTS; q++) {
    sum += weight[q] * pow(exact(position[q], 1) - dot(basis[q], u[STEPS]), 2);
    for (int n = 0; n < STEPS; n++)
      for (int g = 0; g < GAUSS; g++) {
        const double own = (1 - nodes[g]) * dot(slope[q], u[n]) + nodes[g] * dot(slope[q], u[n + 1]);
        const double wanted = exact_slope(position[q], (n + nodes[g]) * dt);
        sum += weight[q] * weights[g] * dt * pow(wanted - own, 2);
      }
  }
  return sqrt(sum);
}

static void check(chs_status status) {
  if (status != CHS_OK) {
    fprintf(stderr, "error: %s\n", chs_error_message());
    exit(2);
  }
}

/* A solver for the same problem, with the same splines in space. */
static chs_solver *certifier(void) {
  const double length = 1;
  chs_geometry *bar;
  chs_field *f, *initial, *zero;
  chs_problem *problem;
  chs_solver *solver;
  check(chs_geometry_box(&length, 1, &bar));
  check(chs_field_formula("sin(pi*x) * (pi^2*cos(3*t) - 3*sin(3*t))", &f));
  check(chs_field_formula("sin(pi*x)", &initial));
  check(chs_field_constant(0, &zero));
  check(chs_problem_new(bar, 0, 1, &problem));
  check(chs_problem_set(problem, "source", f));
  check(chs_problem_set(problem, "initial", initial));
  check(chs_problem_set_boundary(problem, "all", "value", zero));
  check(chs_solver_new(problem, &solver));
  check(chs_solver_set_option(solver, "splines.degree", 2));
  check(chs_solver_set_option(solver, "splines.cells", CELLS));
  chs_problem_free(problem);
  chs_field_free(zero);
  chs_field_free(initial);
  chs_field_free(f);
  chs_geometry_free(bar);
  return solver;
}

int main(void) {
  double times[STEPS + 1], u[STEPS + 1][N], lower, upper;
  int32_t guaranteed;
  for (int n = 0; n <= STEPS; n++) times[n] = n * dt;
  tabulate();
  march(u);

  chs_solver *solver = certifier();
  check(chs_solver_set_time_steps(solver, times, STEPS + 1, &u[0][0], (STEPS + 1) * N));
  check(chs_solver_bound(solver));
  check(chs_solver_bracket(solver));
  check(chs_solver_report_value(solver, "bound.lower", -1, &lower));
  check(chs_solver_report_value(solver, "bound.upper", -1, &upper));
  check(chs_solver_guaranteed(solver, &guaranteed));
  chs_solver_free(solver);

  const double error = true_error(u);
  printf("lower bound %.4e, true error %.4e, upper bound %.4e\n", lower, error, upper);
  return !(guaranteed && lower <= error && error <= upper);
}
