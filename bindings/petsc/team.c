/* Starting and ending MPI and PETSc, and messages between ranks. */
#include "component.h"

#include <chronospline.h>
#include <stdio.h>
#include <stdlib.h>

/* MPI counts in int. */
#define CHUNK ((size_t)1 << 27)
#define TRY(call)                                                                                  \
  do {                                                                                             \
    int code_ = (call);                                                                            \
    if (code_ != MPI_SUCCESS) return describe(code_);                                              \
  } while (0)

static int open_teams;
static bool started_petsc;

static const char *describe(int code) {
  static _Thread_local char text[MPI_MAX_ERROR_STRING];
  int length;
  return MPI_Error_string(code, text, &length) == MPI_SUCCESS ? text : "an unknown error of MPI";
}

static bool mpi_has_ended(void) {
  int ended;
  MPI_Finalized(&ended);
  return ended;
}

static void end_petsc(void) {
  if (started_petsc && PetscInitializeCalled && !mpi_has_ended()) PetscFinalize();
  started_petsc = false;
}

/* MPI cannot start twice, so it lasts as long as the process. */
static void end_mpi(void) {
  end_petsc();
  if (!mpi_has_ended()) MPI_Finalize();
}

static const char *start(int count, char **words) {
  int started, provided;
  if (mpi_has_ended()) return "MPI has been finalised";
  MPI_Initialized(&started);
  if (!started) {
    TRY(MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided));
    atexit(end_mpi);
  }
  if (PetscInitializeCalled) return NULL;
  /* The host's other ranks may never come here. */
  MPI_Comm world = PETSC_COMM_WORLD;
  if (started) PETSC_COMM_WORLD = MPI_COMM_SELF;
  if (PetscOptionsSetValue(NULL, "-no_signal_handler", "true") ||
      PetscInitialize(&count, &words, NULL, NULL)) {
    PETSC_COMM_WORLD = world;
    return "PETSc did not start";
  }
  started_petsc = true;
  return NULL;
}

int32_t chs_petsc_version(void) { return CHS_HEADER_VERSION; }

const char *chs_petsc_open(int64_t communicator, int count, char **words, team **opened,
                           int64_t place[2]) {
  const char *failure = start(count, words);
  if (failure) return failure;
  MPI_Comm given = communicator == -1 ? MPI_COMM_WORLD : MPI_Comm_f2c((MPI_Fint)communicator), comm;
  if (!given || given == MPI_COMM_NULL) return "this process is in no such communicator";
  int rank, size;
  TRY(MPI_Comm_dup(given, &comm));
  TRY(MPI_Comm_set_errhandler(comm, MPI_ERRORS_RETURN));
  TRY(MPI_Comm_rank(comm, &rank));
  TRY(MPI_Comm_size(comm, &size));
  if (!(*opened = calloc(1, sizeof(team)))) return "out of memory";
  (*opened)->comm = comm;
  place[0] = rank;
  place[1] = size;
  open_teams++;
  return NULL;
}

static void show_traffic(const team *ranks) {
  PetscBool wanted = PETSC_FALSE;
  PetscOptionsHasName(NULL, NULL, "-chronospline_traffic", &wanted);
  if (!wanted) return;
  double most[] = {ranks->messages, ranks->message_bytes, ranks->reductions, ranks->reduced_bytes};
  MPI_Allreduce(MPI_IN_PLACE, most, 4, MPI_DOUBLE, MPI_MAX, ranks->comm);
  PetscFPrintf(ranks->comm, stderr,
               "most per rank: %.0f messages of %.0f bytes, %.0f reductions of %.0f bytes\n",
               most[0], most[1], most[2], most[3]);
}

void chs_petsc_close(team *ranks) {
  if (!mpi_has_ended()) {
    if (PetscInitializeCalled) show_traffic(ranks);
    MPI_Comm_free(&ranks->comm);
  }
  free(ranks);
  if (--open_teams == 0 && started_petsc) {
    end_petsc();
    /* The host may yet start PETSc itself, on all ranks. */
    PETSC_COMM_WORLD = MPI_COMM_NULL;
  }
}

const char *chs_petsc_reduce(team *ranks, bool largest, double *values, size_t count) {
  if (mpi_has_ended()) return "MPI has been finalised";
  ranks->reductions++;
  ranks->reduced_bytes += (double)(count * sizeof(double));
  for (size_t done = 0; done < count; done += CHUNK) {
    int part = (int)(count - done < CHUNK ? count - done : CHUNK);
    TRY(MPI_Allreduce(MPI_IN_PLACE, values + done, part, MPI_DOUBLE, largest ? MPI_MAX : MPI_SUM,
                      ranks->comm));
  }
  return NULL;
}

const char *chs_petsc_announce(team *ranks, const int64_t *given, int64_t *taken) {
  TRY(MPI_Alltoall(given, 1, MPI_INT64_T, taken, 1, MPI_INT64_T, ranks->comm));
  return NULL;
}

const char *chs_petsc_exchange(team *ranks, const message *messages, size_t sent, size_t count) {
  size_t parts = 1;
  for (size_t i = 0; i < count; i++) parts += messages[i].count / CHUNK + 1;
  MPI_Request *requests = malloc(parts * sizeof(MPI_Request));
  if (!requests) return "out of memory";
  int posted = 0, code = MPI_SUCCESS;
  /* From the end, so that the receives are posted first. */
  for (size_t i = count; i-- > 0;) {
    message own = messages[i];
    for (size_t done = 0; done < own.count && code == MPI_SUCCESS; done += CHUNK) {
      int part = (int)(own.count - done < CHUNK ? own.count - done : CHUNK), peer = (int)own.rank;
      MPI_Request *request = &requests[posted++];
      code = i < sent ? MPI_Isend(own.values + done, part, MPI_DOUBLE, peer, 0, ranks->comm, request)
                      : MPI_Irecv(own.values + done, part, MPI_DOUBLE, peer, 0, ranks->comm, request);
    }
    ranks->messages += i < sent;
    ranks->message_bytes += i < sent ? (double)(own.count * sizeof(double)) : 0;
  }
  if (code == MPI_SUCCESS) code = MPI_Waitall(posted, requests, MPI_STATUSES_IGNORE);
  free(requests);
  return code == MPI_SUCCESS ? NULL : describe(code);
}
