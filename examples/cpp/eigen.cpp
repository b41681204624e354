// A host solves the exported system with Eigen, hands the solution back, and gets the bound that
// the library's own solve gets. Then it does so in every step of a run.
#include <Eigen/Dense>
#include <Eigen/SparseLU>
#include <chronospline.hpp>
#include <cstdio>

namespace chs = chronospline;

static void solve_with_eigen(chs::MatrixView a, chs::Numbers b, chs::View<double> x) {
  using Rows = Eigen::SparseMatrix<double, Eigen::RowMajor, std::int64_t>;
  const auto n = Eigen::Index(b.size()), entries = Eigen::Index(a.values.size());
  const Eigen::Map<const Rows> matrix(n, n, entries, a.row_starts.data(), a.columns.data(),
                                      a.values.data());
  const Eigen::SparseLU<Eigen::SparseMatrix<double>> lu(matrix);
  if (lu.info() != Eigen::Success) throw std::runtime_error(lu.lastErrorMessage());
  Eigen::VectorXd::Map(x.data(), n) = lu.solve(Eigen::VectorXd::Map(b.data(), n));
}

static bool agree(const char *what, const chs::Solver &own, const chs::Solver &hosted) {
  const double a = own.report_value("bound.upper"), b = hosted.report_value("bound.upper");
  std::printf("%s, %zu unknowns: bound %.12e, with Eigen %.12e\n", what, own.size("unknowns"), a, b);
  return own.size("unknowns") == hosted.size("unknowns") && std::abs(a - b) <= 1e-9 * a;
}

int main() {
  chs::Problem problem(chs::Geometry::box({2, 1}), 0, 1);
  problem.set("source", "exp(x - y) * t").set_boundary("all", "value", "t * sin(x + 2*y)");
  chs::Solver own(problem), solver(problem);
  for (chs::Solver *each : {&own, &solver})
    each->set_option("solver.method", "direct").set_option("adapt.max_steps", 1);
  own.assemble();
  own.solve();
  own.bound();

  solver.assemble();
  const chs::Matrix a = solver.matrix();
  Eigen::VectorXd x(solver.size("rows"));
  solve_with_eigen({a.row_starts, a.columns, a.values}, solver.right_side(), x);
  solver.set_free_solution(x);
  solver.bound();
  if (!agree("one mesh", own, solver)) return 1;

  solver.set_linear_solver(solve_with_eigen);
  if (!solver.run() || !own.run() || !agree("a run", own, solver)) return 1;

  // One point per column, in and out.
  Eigen::Matrix<double, 2, 3> points{{0.5, 1.0, 1.5}, {0.5, 0.5, 0.5}}, gradients;
  solver.evaluate("gradient", points, Eigen::Vector3d(1, 1, 1), gradients);
  if (gradients(1, 2) != solver.evaluate("gradient", points.col(2), {1})[1]) return 1;

  // A matrix that is stored in another way is refused, not misread.
  const Eigen::MatrixXd by_rows = points.transpose();
  for (const bool gaps : {false, true}) try {
    gaps ? solver.evaluate("value", by_rows.row(0), {1}) : solver.evaluate("value", by_rows, {1, 1, 1});
    return 1;
  } catch (const chs::Error &error) {
    std::printf("refused: %s\n", error.what());
  }
}
