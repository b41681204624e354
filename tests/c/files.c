/* Results in files, in the current folder. tests/export compares them with other programs. */
#include "check.h"

/* Whether the first 64 kB of a file hold some words. */
static int holds(const char *path, const char *words) {
  static char text[1 << 16];
  FILE *file = fopen(path, "rb");
  if (!file) return 0;
  text[fread(text, 1, sizeof text - 1, file)] = 0;
  fclose(file);
  return strstr(text, words) != NULL;
}

static void a_geometry_is_written(void) {
  chs_geometry *rod, *again;
  size_t dimension;
  OK(chs_geometry_box((double[]){2}, 1, &rod));
  OK(chs_geometry_write(rod, "rod.txt", NULL, 0));
  OK(chs_geometry_read("rod.txt", &again));
  OK(chs_geometry_dimension(again, &dimension));
  OK(chs_geometry_draw(rod, "rod.svg", ""));
  EXPECT(dimension == 1 && holds("rod.svg", ">left<"));
  REFUSED(chs_geometry_write(rod, "rod.txt", (double[]){0, 1}, 2), "at most one time");
  REFUSED(chs_geometry_write(rod, NULL, NULL, 0), "path is NULL");
  REFUSED(chs_geometry_draw(rod, "rod.pdf", ""), ".svg or .png");
  OK(chs_geometry_free(rod));
  OK(chs_geometry_free(again));
}

static void a_run_of_two_slabs_leaves_its_files(int with_page) {
  chs_solver *solver = bar_with_exact("x*x*t"), *again = NULL;
  int32_t succeeded;
  OK(chs_solver_set_option(solver, "slabs.count", 2));
  OK(chs_solver_set_option(solver, "splines.cells", 1));
  FAILS(chs_solver_write(solver, "end.vtu", NULL, 0), CHS_OUT_OF_ORDER, "no solution");

  OK(chs_solver_keep_series(solver, "heat.pvd", (double[]){1, 2, 3}, 3));
  OK(chs_solver_keep_checkpoint(solver, "heat.chk", 60));
  OK(chs_solver_keep_slabs(solver, 1));
  OK(chs_solver_run(solver, NULL, NULL, &succeeded));
  OK(chs_solver_write(solver, "end.xml", (double[]){3}, 1));
  OK(chs_solver_draw(solver, "solution.svg", "solution", "time=1.5"));
  OK(chs_solver_load("heat.chk", NULL, &again));

  EXPECT(holds("heat.pvd", "heat_0000.vtu") && holds("heat_0002.vtu", "heat_flux"));
  EXPECT(holds("end.xml", "THBSpline1") && holds("solution.svg", "t = 1.5"));
  EXPECT(last(again, "bound.upper") == last(solver, "bound.upper"));
  OK(chs_solver_free(again));
  if (with_page) {
    OK(chs_solver_write_html(solver, "report.html", "A <bar>", "max=20"));
    EXPECT(holds("report.html", "<h1>A &lt;bar&gt;</h1>"));
  }
  REFUSED(chs_solver_write_html(solver, "report.html", "", "tim=1"), "did you mean \"time\"");
  REFUSED(chs_solver_keep_slabs(solver, 2), "0 or 1");
  REFUSED(chs_solver_write(solver, "heat.pvd", NULL, 3), "times is NULL");
  FAILS(chs_solver_save(solver, "absent/heat.chk"), CHS_FILE_ERROR, "absent/heat.chk");
  REFUSED(chs_solver_load("heat.pvd", NULL, &again), "checkpoint");
  FAILS(chs_solver_load("heat.chk", (chs_problem *)solver, &again), CHS_BAD_HANDLE, "a problem");
  OK(chs_solver_free(solver));
}

void test_files(int with_page) {
  a_geometry_is_written();
  a_run_of_two_slabs_leaves_its_files(with_page);
}
