/* Callbacks of every kind: their results, failures, threads and lifetimes. */
#include <pthread.h>

#include "check.h"

typedef struct {
  enum { WORK, FAIL, GIVE_NAN, CALL_BACK } mode;
  chs_solver *solver;
  pthread_t caller;
  int calls, releases;
} host;

static void release(void *user) { ((host *)user)->releases++; }

static void expect_busy(chs_solver *solver) {
  size_t size;
  FAILS(chs_solver_size(solver, "cells", &size), CHS_BUSY, "in use");
  FAILS(chs_solver_assemble(solver), CHS_BUSY, "in use");
  FAILS(chs_solver_free(solver), CHS_BUSY, "in use");
}

/* Does what the mode asks, and gives the callback's return value. */
static int32_t behave(host *h, double *first_result) {
  EXPECT(pthread_equal(pthread_self(), h->caller));
  h->calls++;
  if (h->mode == CALL_BACK) expect_busy(h->solver);
  if (h->mode == GIVE_NAN) *first_result = NAN;
  return h->mode == FAIL ? 7 : 0;
}

static int32_t source(void *user, size_t count, size_t dimension, const double *x, const double *t,
                      double *values) {
  EXPECT(dimension == 1);
  for (size_t i = 0; i < count; i++) values[i] = x[i] * (t[i] - 1);
  return user ? behave(user, values) : 0;
}

static chs_solver *bar_with_formula(void) {
  chs_field *field;
  OK(chs_field_formula("x * (t - 1)", &field));
  return bar_with(field);
}

/* The norm of the solution on the first mesh. It frees the solver. */
static double norm_of(chs_solver *solver) {
  solve_and_bound(solver);
  const double norm = last(solver, "bound.norm");
  OK(chs_solver_free(solver));
  return norm;
}

static void a_field_can_fail_and_recover(double norm) {
  host h = {.mode = FAIL, .caller = pthread_self()};
  chs_field *field;
  int32_t succeeded = -1;
  REFUSED(chs_field_callback(source, &h, release, 0, -1, 1, &field), "feature length");
  REFUSED(chs_field_callback(source, &h, release, 0, 1, 1, NULL), "field is NULL");
  OK(chs_field_callback(source, &h, release, 0, 1, 1, &field));
  h.solver = bar_with(field);
  FAILS(chs_solver_run(h.solver, NULL, NULL, &succeeded), CHS_CALLBACK_FAILED, "returned 7");
  h.mode = GIVE_NAN;
  FAILS(chs_solver_run(h.solver, NULL, NULL, &succeeded), CHS_CALLBACK_FAILED, "NaN");
  EXPECT(succeeded == -1 && size_of(h.solver, "steps") == 0);
  h.mode = CALL_BACK;
  solve_and_bound(h.solver);
  EXPECT(strstr(report_text(h.solver, "assumptions"), "feature_size") != NULL);
  EXPECT(!*report_text(h.solver, "caveats") && h.releases == 0);
  NEAR(norm_of(h.solver), norm, 1e-12);
  EXPECT(h.releases == 1);
}

static void a_field_without_a_feature_size_gives_a_caveat(double norm) {
  chs_field *field;
  int32_t guaranteed;
  OK(chs_field_callback(source, NULL, NULL, 1, 0, 0, &field));
  chs_solver *solver = bar_with(field);
  solve_and_bound(solver);
  OK(chs_solver_guaranteed(solver, &guaranteed));
  EXPECT(!guaranteed && strstr(report_text(solver, "caveats"), "no_feature_size"));
  NEAR(norm_of(solver), norm, 1e-12);
}

typedef struct {
  chs_solver *solver;
  unsigned events;
  double upper;
} watcher;

static int32_t cancel_in_third_step(void *user, int32_t event, size_t step, size_t unknowns,
                                    double upper, double lower, double target) {
  watcher *w = user;
  expect_busy(w->solver);
  EXPECT(unknowns >= 36 && lower <= upper && (event != CHS_EVENT_STEP || target == 1e-9));
  w->events |= 1u << event;
  w->upper = upper;
  return step == 2;
}

static void progress_can_cancel(void) {
  watcher w = {.solver = bar_with_formula()};
  int32_t succeeded;
  OK(chs_solver_set_option(w.solver, "adapt.tolerance", 1e-9));
  OK(chs_solver_set_option_text(w.solver, "bound.bracket", "always"));
  OK(chs_solver_set_option(w.solver, "bound.bracket_refinements", 0));
  FAILS(chs_solver_run(w.solver, cancel_in_third_step, &w, &succeeded), CHS_CANCELLED, "cancelled");
  EXPECT(w.events == (2u << CHS_EVENT_REFINE) - 1);
  EXPECT(size_of(w.solver, "steps") == 2 && last(w.solver, "bound.upper") == w.upper);
  OK(chs_solver_free(w.solver));
}

static int32_t interrupt(void *user) { return behave(user, NULL); }

static void the_hook_can_interrupt(double norm) {
  host h = {.mode = FAIL, .solver = bar_with_formula(), .caller = pthread_self()};
  OK(chs_solver_set_interrupt(h.solver, interrupt, &h, release));
  FAILS(chs_solver_assemble(h.solver), CHS_CANCELLED, "request");
  h.mode = CALL_BACK;
  OK(chs_solver_assemble(h.solver));
  OK(chs_solver_set_interrupt(h.solver, NULL, NULL, NULL));
  EXPECT(h.calls >= 2 && h.releases == 1);
  h.mode = FAIL;
  EXPECT(norm_of(h.solver) == norm);
}

/* Kaczmarz's sweeps, which converge for any regular matrix. */
static int32_t sweeps(void *user, size_t rows, size_t entries, const int64_t *starts,
                      const int64_t *columns, const double *values, const double *right_side,
                      double *solution) {
  EXPECT(starts[rows] == (int64_t)entries);
  for (size_t visit = 0; visit < 3000 * rows; visit++) {
    const size_t row = visit % rows;
    double residual = right_side[row], square = 0;
    for (int64_t k = starts[row]; k < starts[row + 1]; k++) {
      residual -= values[k] * solution[columns[k]];
      square += values[k] * values[k];
    }
    for (int64_t k = starts[row]; k < starts[row + 1]; k++)
      solution[columns[k]] += values[k] * residual / square;
  }
  return behave(user, solution);
}

static void the_host_can_solve_the_system(double norm) {
  host h = {.mode = FAIL, .solver = bar_with_formula(), .caller = pthread_self()};
  OK(chs_solver_set_linear_solver(h.solver, sweeps, &h, release));
  OK(chs_solver_assemble(h.solver));
  FAILS(chs_solver_solve(h.solver), CHS_CALLBACK_FAILED, "returned 7");
  h.mode = GIVE_NAN;
  FAILS(chs_solver_solve(h.solver), CHS_CALLBACK_FAILED, "NaN");
  h.mode = CALL_BACK;
  NEAR(norm_of(h.solver), norm, 1e-8);
  EXPECT(h.calls == 3 && h.releases == 1);
}

static void *solve_alone(void *norm) {
  EXPECT(!*chs_error_message());
  *(double *)norm = norm_of(bar_with_formula());
  FAILS(chs_solver_solve(NULL), CHS_BAD_HANDLE, "NULL");
  return NULL;
}

static void threads_have_their_own_solvers_and_messages(double norm) {
  pthread_t threads[3];
  double norms[3];
  REFUSED(chs_field_constant(NAN, NULL), "finite");
  for (size_t i = 0; i < 3; i++) EXPECT(!pthread_create(&threads[i], NULL, solve_alone, &norms[i]));
  for (size_t i = 0; i < 3; i++) EXPECT(!pthread_join(threads[i], NULL) && norms[i] == norm);
  EXPECT(strstr(chs_error_message(), "finite") != NULL);
}

void test_callbacks(void) {
  const double norm = norm_of(bar_with_formula());
  a_field_can_fail_and_recover(norm);
  a_field_without_a_feature_size_gives_a_caveat(norm);
  progress_can_cancel();
  the_hook_can_interrupt(norm);
  the_host_can_solve_the_system(norm);
  threads_have_their_own_solvers_and_messages(norm);
}
