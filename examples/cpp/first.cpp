// A warm plate cools through its edges. Solve to a tolerance, and read the temperature.
#include <chronospline.hpp>
#include <iostream>

int main() {
  chronospline::Problem problem(chronospline::Geometry::box({1, 1}), 0, 0.1);
  problem.set("initial", "sin(pi*x) * sin(pi*y)").set_boundary("all", "value", 0);

  chronospline::Solver solver(problem);
  solver.set_option("adapt.tolerance", 5e-3);
  if (!solver.run()) return 1;
  std::cout << "u = " << solver.value({0.5, 0.5}, 0.1) << " at the centre; "
            << "the error's energy norm is at most " << solver.report_value("bound.upper") << '\n';
}
