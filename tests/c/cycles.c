/* A host that solves again and again does not grow. */
#define _POSIX_C_SOURCE 200112L
#include <malloc.h>
#include <unistd.h>

#include "check.h"

enum { WARM_UP = 100, CYCLES = 1000 };

static double heap_bytes(void) {
  const struct mallinfo2 heap = mallinfo2();
  return (double)(heap.uordblks + heap.hblkhd);
}

/* These include the stacks of threads, which are not on the heap. */
static double resident_bytes(void) {
  double pages = 0;
  FILE *file = fopen("/proc/self/statm", "r");
  EXPECT(file && fscanf(file, "%*f %lf", &pages) == 1);
  fclose(file);
  return pages * (double)sysconf(_SC_PAGESIZE);
}

static void cycle(void) {
  chs_solver *solver = bar_with_exact("exp(x - t)");
  int32_t succeeded;
  OK(chs_solver_set_option(solver, "splines.cells", 1));
  OK(chs_solver_set_option(solver, "adapt.max_steps", 0));
  OK(chs_solver_set_option(solver, "run.threads", 1));
  OK(chs_solver_run(solver, NULL, NULL, &succeeded));
  EXPECT(succeeded && size_of(solver, "steps") == 1);
  FAILS(chs_solver_solve(solver), CHS_OUT_OF_ORDER, "assemble");
  OK(chs_solver_free(solver));
}

void test_cycles(void) {
  for (int i = 0; i < WARM_UP; i++) cycle();
  double heap = -heap_bytes(), resident = -resident_bytes();
  for (int i = 0; i < CYCLES; i++) cycle();
  heap += heap_bytes();
  resident += resident_bytes();
  printf("%d cycles added %.0f bytes to the heap, and %.0f resident ones\n", CYCLES, heap, resident);
  /* Half of the smallest block per cycle, and a page. */
  EXPECT(heap < 16 * CYCLES);
  EXPECT(resident < 4096 * CYCLES);
}
