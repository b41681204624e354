/* A linear solve by KSP, with the library's operator and multigrid as shells. */
#include "component.h"

#include <stdio.h>
#include <string.h>

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error "PETSc must have real numbers in double precision"
#endif

#define RESTART 60

typedef struct {
  Mat operator, entries;
  Vec right_side, solution;
  KSP ksp;
  PetscInt *counts, *columns;
} objects;

static _Thread_local char first_error[512];

/* Keeps the message that PETSc would print. */
static PetscErrorCode keep_error(MPI_Comm comm, int line, const char *function, const char *file,
                                 PetscErrorCode code, PetscErrorType type, const char *text,
                                 void *context) {
  (void)comm, (void)line, (void)file, (void)context;
  if (type == PETSC_ERROR_INITIAL && !first_error[0])
    snprintf(first_error, sizeof first_error, "%s: %s", function, text ? text : "failed");
  return code;
}

/* "chs_" if any option has it, so that a host can keep its own options from our solves. */
static const char *prefix(void) {
  char *all = NULL;
  bool is_used = !PetscOptionsGetAll(NULL, &all) && all && strstr(all, "-chs_");
  (void)PetscFree(all);
  return is_used ? "chs_" : NULL;
}

bool chs_petsc_needs_entries(void) {
  char type[64] = PCSHELL;
  PetscOptionsGetString(NULL, prefix(), "-pc_type", type, sizeof type, NULL);
  return strcmp(type, PCSHELL) != 0;
}

static PetscErrorCode act(const task *system, bool precondition, Vec x, Vec y) {
  const PetscScalar *in;
  PetscScalar *out;
  PetscCall(VecGetArrayRead(x, &in));
  PetscCall(VecGetArrayWrite(y, &out));
  bool done = system->act(system->user, precondition, in, out);
  PetscCall(VecRestoreArrayRead(x, &in));
  PetscCall(VecRestoreArrayWrite(y, &out));
  return done ? 0 : PETSC_ERR_LIB;
}

static PetscErrorCode apply(Mat operator, Vec x, Vec y) {
  task *system;
  PetscCall(MatShellGetContext(operator, &system));
  return act(system, false, x, y);
}

static PetscErrorCode precondition(PC pc, Vec x, Vec y) {
  task *system;
  PetscCall(PCShellGetContext(pc, &system));
  return act(system, true, x, y);
}

static PetscErrorCode assemble(MPI_Comm comm, const task *system, objects *made) {
  PetscInt rows = (PetscInt)system->rows, first, end, longest = 0;
  const int64_t *starts = system->starts;
  PetscCall(VecGetOwnershipRange(made->solution, &first, &end));
  PetscCall(PetscCalloc1(2 * system->rows + 1, &made->counts));
  for (PetscInt i = 0; i < rows; i++) {
    for (int64_t k = starts[i]; k < starts[i + 1]; k++)
      made->counts[first <= system->columns[k] && system->columns[k] < end ? i : rows + i]++;
    longest = PetscMax(longest, (PetscInt)(starts[i + 1] - starts[i]));
  }
  PetscCall(MatCreateAIJ(comm, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, 0, made->counts, 0,
                         made->counts + rows, &made->entries));
  PetscCall(PetscMalloc1((size_t)longest, &made->columns));
  for (PetscInt i = 0; i < rows; i++) {
    PetscInt row = first + i, count = (PetscInt)(starts[i + 1] - starts[i]);
    for (PetscInt k = 0; k < count; k++) made->columns[k] = (PetscInt)system->columns[starts[i] + k];
    PetscCall(MatSetValues(made->entries, 1, &row, count, made->columns, system->values + starts[i],
                           INSERT_VALUES));
  }
  PetscCall(MatAssemblyBegin(made->entries, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(made->entries, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode solve(MPI_Comm comm, task *system, objects *made) {
  PetscInt rows = (PetscInt)system->rows, all = PETSC_DETERMINE, iterations;
  PetscCall(VecCreateMPIWithArray(comm, 1, rows, all, system->right_side, &made->right_side));
  PetscCall(VecCreateMPIWithArray(comm, 1, rows, all, system->solution, &made->solution));
  if (system->starts) {
    PetscCall(assemble(comm, system, made));
  } else {
    PetscCall(MatCreateShell(comm, rows, rows, all, all, system, &made->operator));
    PetscCall(MatShellSetOperation(made->operator, MATOP_MULT, (void (*)(void))apply));
  }
  Mat matrix = system->starts ? made->entries : made->operator;

  PC pc;
  PetscCall(KSPCreate(comm, &made->ksp));
  KSP ksp = made->ksp;
  PetscCall(KSPSetOptionsPrefix(ksp, prefix()));
  PetscCall(KSPSetOperators(ksp, matrix, matrix));
  PetscCall(KSPSetType(ksp, KSPGMRES));
  PetscCall(KSPGMRESSetRestart(ksp, RESTART));
  PetscCall(KSPGMRESSetCGSRefinementType(ksp, KSP_GMRES_CGS_REFINE_IFNEEDED));
  /* No absolute tolerance: the data may have any unit. */
  PetscCall(KSPSetTolerances(ksp, system->tolerance, 0, PETSC_MAX_REAL,
                             (PetscInt)system->max_iterations));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, system->direct ? PCREDUNDANT : PCSHELL));
  PetscCall(PCShellSetContext(pc, system));
  PetscCall(PCShellSetApply(pc, precondition));
  PetscCall(PCShellSetName(pc, "space-time multigrid"));
  PetscCall(KSPSetFromOptions(ksp));

  /* What the chosen method allows, and the user has left open. */
  PetscBool is_gmres, is_direct, has_side;
  PetscCall(PetscObjectTypeCompare((PetscObject)ksp, KSPGMRES, &is_gmres));
  PetscCall(PetscObjectTypeCompare((PetscObject)ksp, KSPPREONLY, &is_direct));
  PetscCall(PetscOptionsHasName(NULL, prefix(), "-ksp_pc_side", &has_side));
  if (is_gmres && !has_side) PetscCall(KSPSetPCSide(ksp, PC_RIGHT));
  PetscCall(KSPSetInitialGuessNonzero(ksp, is_direct ? PETSC_FALSE : PETSC_TRUE));

  KSPConvergedReason reason;
  PetscCall(KSPSolve(ksp, made->right_side, made->solution));
  PetscCall(KSPGetConvergedReason(ksp, &reason));
  PetscCall(KSPGetIterationNumber(ksp, &iterations));
  system->iterations = (size_t)iterations;
  system->failure = reason < 0 ? KSPConvergedReasons[reason] : NULL;
  return 0;
}

const char *chs_petsc_solve(team *ranks, task *system) {
  if (!PetscInitializeCalled) return "PETSc has been finalised";
  objects made = {0};
  first_error[0] = 0;
  PetscPushErrorHandler(keep_error, NULL);
  PetscErrorCode code = solve(ranks->comm, system, &made);
  KSPDestroy(&made.ksp);
  MatDestroy(&made.operator);
  MatDestroy(&made.entries);
  VecDestroy(&made.right_side);
  VecDestroy(&made.solution);
  (void)PetscFree(made.counts);
  (void)PetscFree(made.columns);
  PetscPopErrorHandler();
  return !code ? NULL : first_error[0] ? first_error : "PETSc failed";
}
