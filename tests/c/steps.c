/* The advanced functions: single steps, mesh and basis, the system, and solutions of the host. */
#include "check.h"

enum { ROOM = 4096 };
static int64_t patches[ROOM], levels[ROOM], integers[ROOM], more_integers[ROOM];
static double bounds[ROOM], coefficients[ROOM], numbers[ROOM], more_numbers[ROOM];

static size_t read_cells(const chs_solver *solver) {
  const size_t n = size_of(solver, "cells");
  EXPECT(4 * n <= ROOM);
  OK(chs_solver_cells(solver, patches, n, levels, n, bounds, 4 * n));
  return n;
}

static void the_steps_alone_give_what_a_run_gives(void) {
  chs_solver *by_hand = bar_with_exact("exp(x - t)"), *by_run = bar_with_exact("exp(x - t)");
  int32_t succeeded;
  OK(chs_solver_set_option(by_run, "adapt.max_steps", 1));
  OK(chs_solver_set_option(by_run, "run.threads", 3));
  OK(chs_solver_set_option(by_hand, "run.threads", 1));
  OK(chs_solver_run(by_run, NULL, NULL, &succeeded));

  solve_and_bound(by_hand);
  OK(chs_solver_indicators(by_hand, numbers, 16, more_numbers, 16));
  OK(chs_solver_mark(by_hand));
  const size_t marks = size_of(by_hand, "marks");
  EXPECT(0 < marks && marks < 16);
  OK(chs_solver_marks(by_hand, integers, marks, more_integers, marks));
  double marked = 0, total = 0;
  for (size_t i = 0; i < 16; i++) total += numbers[i] + more_numbers[i];
  for (size_t i = 0; i < marks; i++) marked += numbers[integers[i]] + more_numbers[integers[i]];
  EXPECT(marked / (double)marks > total / 16);
  OK(chs_solver_set_marks(by_hand, integers, marks, more_integers, marks));
  OK(chs_solver_refine(by_hand));
  solve_and_bound(by_hand);
  OK(chs_solver_bracket(by_hand));
  OK(chs_solver_identity(by_hand));
  const char *names[] = {"unknowns", "bound.upper", "bound.lower", "bound.identity"};
  for (size_t i = 0; i < LENGTH(names); i++) EXPECT(last(by_hand, names[i]) == last(by_run, names[i]));
  OK(chs_solver_free(by_hand));
  OK(chs_solver_free(by_run));
}

static void marks_choose_their_axes(void) {
  const int64_t choices[] = {CHS_AXES_FIRST, CHS_AXES_TIME, CHS_AXES_ALL};
  for (size_t k = 0; k < 3; k++) {
    chs_solver *solver = bar_with_exact("x");
    OK(chs_solver_set_marks(solver, (int64_t[]){0}, 1, &choices[k], k < 2 ? 1 : 0));
    OK(chs_solver_refine(solver));
    EXPECT(size_of(solver, "levels") == 2);
    double area = 0;
    for (size_t cell = 0, n = read_cells(solver); cell < n; cell++) {
      const double *ends = bounds + 4 * cell, width = ends[1] - ends[0], duration = ends[3] - ends[2];
      EXPECT(patches[cell] == 0);
      EXPECT(width == (levels[cell] && choices[k] & CHS_AXES_FIRST ? 0.125 : 0.25));
      EXPECT(duration == (levels[cell] && choices[k] & CHS_AXES_TIME ? 0.125 : 0.25));
      area += width * duration;
    }
    EXPECT(area == 1);
    OK(chs_solver_free(solver));
  }
}

static void the_extraction_gives_the_solution_on_every_cell(void) {
  /* The Bernstein polynomials of degree 2 at 1/4, and of degree 3 at 2/3. */
  const double in_space[] = {9 / 16., 6 / 16., 1 / 16.}, in_time[] = {1 / 27., 6 / 27., 12 / 27., 8 / 27.};
  chs_solver *solver = bar_with_exact("x");
  int64_t degrees[2];
  OK(chs_solver_set_option_array(solver, "splines.degree", (double[]){2, 3}, 2));
  OK(chs_solver_set_option_array(solver, "splines.refine", (double[]){0, 0, 0.5, 0.75}, 4));
  OK(chs_solver_degrees(solver, degrees, 2));
  EXPECT(degrees[0] == 2 && degrees[1] == 3);
  const size_t unknowns = size_of(solver, "unknowns");
  for (size_t i = 0; i < unknowns; i++) numbers[i] = sin((double)(i * i));
  OK(chs_solver_set_solution(solver, numbers, unknowns));
  OK(chs_solver_coefficients(solver, coefficients, unknowns));
  EXPECT(!memcmp(numbers, coefficients, unknowns * sizeof(double)));

  for (size_t cell = 0, n = read_cells(solver); cell < n; cell++) {
    const double *ends = bounds + 4 * cell;
    const double xi = (3 * ends[0] + ends[1]) / 4, tau = (ends[2] + 2 * ends[3]) / 3;
    size_t rows, columns;
    double sum = 0, value;
    OK(chs_solver_extraction_shape(solver, cell, &rows, &columns));
    EXPECT(columns == 12 && rows * columns <= ROOM);
    OK(chs_solver_extraction(solver, cell, integers, rows, numbers, rows * columns));
    for (size_t k = 0; k < rows * columns; k++)
      sum += coefficients[integers[k / 12]] * numbers[k] * in_space[k % 3] * in_time[k % 12 / 3];
    OK(chs_solver_evaluate_parameters(solver, "value", 0, &xi, 1, &tau, 1, &value, 1));
    NEAR(sum, value, 1e-13);
  }
  OK(chs_solver_free(solver));
}

static void the_solution_solves_the_exported_system(void) {
  chs_solver *solver = bar_with_exact("exp(x - t)");
  double right_side[20], solution[20];
  int64_t starts[21], functions[20];
  solve_and_bound(solver);
  const double upper = last(solver, "bound.upper");
  const size_t entries = size_of(solver, "entries");
  /* Of 6 by 6 functions, those at both ends and at the start are fixed. */
  EXPECT(size_of(solver, "rows") == 4 * 5);
  OK(chs_solver_matrix(solver, starts, 21, integers, entries, numbers, entries));
  OK(chs_solver_right_side(solver, right_side, 20));
  OK(chs_solver_row_functions(solver, functions, 20));
  OK(chs_solver_coefficients(solver, coefficients, 36));
  OK(chs_solver_functions(solver, patches, 36, levels, 36, more_integers, 72));
  EXPECT(starts[0] == 0 && starts[20] == (int64_t)entries);
  for (size_t row = 0; row < 20; row++) {
    const int64_t *index = more_integers + 2 * functions[row];
    EXPECT(0 < index[0] && index[0] < 5 && 0 < index[1] && index[1] < 6);
    solution[row] = coefficients[functions[row]];
  }
  for (size_t row = 0; row < 20; row++) {
    double sum = 0;
    for (int64_t k = starts[row]; k < starts[row + 1]; k++) sum += numbers[k] * solution[integers[k]];
    NEAR(sum, right_side[row], 1e-12);
  }
  OK(chs_solver_set_free_solution(solver, solution, 20));
  OK(chs_solver_bound(solver));
  NEAR(last(solver, "bound.upper"), upper, 1e-12 * upper);
  OK(chs_solver_free(solver));
}

/* Coefficients at the Greville points reproduce u = x + 10 t. */
static void tensor_coefficients_have_space_fastest(void) {
  const double greville[] = {0, 0.125, 0.375, 0.625, 0.875, 1}, times[] = {1, 1.5, 3};
  const double x = 0.3, t = 2.2;
  chs_solver *solver = bar_with_exact("x + 10*t");
  double value;
  for (size_t k = 0; k < 36; k++) numbers[k] = 2 * greville[k % 6] + 10 * (1 + 2 * greville[k / 6]);
  OK(chs_solver_set_tensor_solution(solver, numbers, 36));
  OK(chs_solver_evaluate(solver, "value", &x, 1, &t, 1, &value, 1));
  NEAR(value, 22.3, 1e-12);

  for (size_t k = 0; k < 18; k++) numbers[k] = 2 * greville[k % 6] + 10 * times[k / 6];
  OK(chs_solver_set_time_steps(solver, times, 3, numbers, 18));
  EXPECT(size_of(solver, "unknowns") == 18);
  OK(chs_solver_evaluate(solver, "value", &x, 1, &t, 1, &value, 1));
  NEAR(value, 22.3, 1e-12);
  OK(chs_solver_free(solver));
}

void test_steps(void) {
  the_steps_alone_give_what_a_run_gives();
  marks_choose_their_axes();
  the_extraction_gives_the_solution_on_every_cell();
  the_solution_solves_the_exported_system();
  tensor_coefficients_have_space_fastest();
}
