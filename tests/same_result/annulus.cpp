// examples/moving_source.toml through the C++ wrapper: annulus SOURCE RELATIVE_TOLERANCE
#include <chronospline.hpp>
#include <cmath>
#include <cstdio>

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  const double w = std::sqrt(0.5);
  const chronospline::Geometry annulus({1, 2}, {{0, 0, 1, 1}, {0, 0, 0, 1, 1, 1}},
                                       {1, 0, 2, 0, 1, 1, 2, 2, 0, 1, 0, 2}, {1, 1, w, w, 1, 1});
  chronospline::Problem problem(annulus, 0, 1);
  problem.set("source", std::string(argv[1])).set_boundary("all", "value", 0);
  chronospline::Solver solver(problem);
  solver.set_option("splines.degree", 2);
  solver.set_option("splines.cells", {4, 8, 4});
  solver.set_option("adapt.relative_tolerance", std::stod(argv[2]));
  if (!solver.run()) return 1;
  std::printf("%zu %.17g %.17g\n", solver.size("unknowns"), solver.report_value("bound.lower"),
              solver.report_value("bound.upper"));
}
