// Solves a problem file on all processes. The library starts and ends MPI.
#include <chronospline.hpp>
#include <cstdio>

int main(int count, char** words) {
  if (count != 2) return 2;
  auto solver = chronospline::Solver::read(words[1]);
  solver.distribute();
  if (!solver.run()) return 1;
  if (solver.size("rank") == 0)
    std::printf("on %zu ranks the error is at most %.2E\n", solver.size("ranks"),
                solver.report_value("bound.upper"));
}
