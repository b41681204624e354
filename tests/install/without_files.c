/* A library that was built with --no-default-features says that it reads no files. */
#include <chronospline.h>

int main(void) {
  chs_geometry *geometry;
  chs_solver *solver;
  return !(chs_geometry_read("absent.xml", &geometry) == CHS_UNSUPPORTED &&
           chs_solver_read("examples/moving_source.toml", &solver) == CHS_UNSUPPORTED &&
           chs_solver_parse("", "", &solver) == CHS_UNSUPPORTED);
}
