/* A library that was built with --no-default-features says that it reads and writes no files. */
#include <chronospline.h>
#include <string.h>

static int refused(chs_status status) {
  return status == CHS_UNSUPPORTED && strstr(chs_error_message(), "feature \"files\"");
}

int main(void) {
  chs_geometry *geometry;
  chs_problem *problem;
  chs_solver *solver;
  if (chs_geometry_box((double[]){1}, 1, &geometry) || chs_problem_new(geometry, 0, 1, &problem) ||
      chs_solver_new(problem, &solver))
    return 2;
  return !(refused(chs_geometry_read("absent.xml", &geometry)) &&
           refused(chs_geometry_write(geometry, "a.xml", NULL, 0)) &&
           refused(chs_geometry_draw(geometry, "a.svg", "")) &&
           refused(chs_solver_read("examples/moving_source.toml", &solver)) &&
           refused(chs_solver_parse("", "", &solver)) &&
           refused(chs_solver_write(solver, "a.pvd", NULL, 0)) &&
           refused(chs_solver_write_html(solver, "a.html", "", "")) &&
           refused(chs_solver_draw(solver, "a.svg", "mesh", "")) &&
           refused(chs_solver_save(solver, "a.chk")) &&
           refused(chs_solver_load("a.chk", NULL, &solver)) &&
           refused(chs_solver_keep_checkpoint(solver, "a.chk", 1)) &&
           refused(chs_solver_keep_series(solver, "a.pvd", NULL, 0)) &&
           refused(chs_solver_keep_slabs(solver, 1)));
}
