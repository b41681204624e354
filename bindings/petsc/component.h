/*
 * What the library asks of its PETSc component; src/cluster/component.rs is the other side. Hosts
 * call chs_solver_distribute() instead.
 *
 * A function that returns text returns NULL, or why it failed. All are collective.
 */
#ifndef CHRONOSPLINE_PETSC_COMPONENT_H
#define CHRONOSPLINE_PETSC_COMPONENT_H

#include <petscksp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  MPI_Comm comm;
  /* What this rank has sent, for the option -chronospline_traffic. */
  double messages, message_bytes, reductions, reduced_bytes;
} team;

typedef struct {
  int64_t rank;
  size_t count;
  double *values;
} message;

/* A rank's part of a linear system. */
typedef struct {
  size_t rows;
  const double *right_side;
  /* A first guess, and then the last iterate. */
  double *solution;
  /* Writes the operator, or the preconditioner, times `in` to `out`. False ends the solve. */
  bool (*act)(void *user, bool precondition, const double *in, double *out);
  void *user;
  /* The rows from which PETSc is to make the preconditioner, or NULL. */
  const int64_t *starts, *columns;
  const double *values;
  bool direct;
  double tolerance;
  size_t max_iterations;
  /* Outputs: the steps taken, and why the method gave up or NULL. */
  size_t iterations;
  const char *failure;
} task;

int32_t chs_petsc_version(void);
const char *chs_petsc_open(int64_t communicator, int count, char **words, team **opened,
                           int64_t place[2]);
void chs_petsc_close(team *ranks);
const char *chs_petsc_reduce(team *ranks, bool largest, double *values, size_t count);
const char *chs_petsc_announce(team *ranks, const int64_t *given, int64_t *taken);
/* The first `sent` of the `count` messages are sent, and the others are filled. */
const char *chs_petsc_exchange(team *ranks, const message *messages, size_t sent, size_t count);
bool chs_petsc_needs_entries(void);
const char *chs_petsc_solve(team *ranks, task *system);

#endif
