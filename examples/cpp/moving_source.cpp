// The problem of examples/moving_source.toml, from control points and a lambda: a hot spot travels
// along a quarter annulus whose edges are held at zero.
//
//     moving_source [RELATIVE_TOLERANCE]
#include <chronospline.hpp>
#include <cmath>
#include <cstdio>

namespace chs = chronospline;

int main(int argc, char **argv) try {
  const double pi = std::acos(-1.0), w = std::sqrt(0.5);
  const chs::Geometry annulus({1, 2}, {{0, 0, 1, 1}, {0, 0, 0, 1, 1, 1}},
                              {1, 0, 2, 0, 1, 1, 2, 2, 0, 1, 0, 2}, {1, 1, w, w, 1, 1});

  const auto spot = [pi](chs::Numbers x, double t) {
    const double angle = pi / 12 + pi / 3 * t;
    const double dx = x[0] - 1.5 * std::cos(angle), dy = x[1] - 1.5 * std::sin(angle);
    return 100 * (1 - std::exp(-10 * t)) * std::exp(-50 * (dx * dx + dy * dy));
  };
  chs::Hints hints;
  hints.feature_length = 0.1;                     // the spot's standard deviation
  hints.feature_duration = 0.1 / (1.5 * pi / 3);  // the time that it takes to move that far
  hints.thread_safe = true;
  chs::Problem problem(annulus, 0, 1);
  problem.set("source", {spot, hints}).set_boundary("all", "value", 0);

  chs::Solver solver(problem);
  solver.set_option("splines.cells", {4, 8, 4});
  solver.set_option("adapt.relative_tolerance", argc > 1 ? std::stod(argv[1]) : 0.01);
  const bool succeeded = solver.run([](const chs::Progress &now) {
    if (now.event == CHS_EVENT_STEP)
      std::printf("step %2zu: %6zu unknowns, error <= %.3e\n", now.step, now.unknowns, now.upper);
  });

  const auto u = solver.evaluate("value, gradient", {1.5 * w, 1.5 * w}, {0.5});
  std::printf("under the spot at t = 0.5: u = %.4f, gradient (%.4f, %.4f)\n", u[0], u[1], u[2]);
  std::printf("unknowns %zu upper %.17g %s\n", solver.size("unknowns"),
              solver.report_value("bound.upper"), solver.guaranteed() ? "guaranteed" : "estimated");
  return succeeded && solver.guaranteed() ? 0 : 1;
} catch (const std::exception &error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 2;
}
