// Assembles and solves ../three_levels.toml with G+Smo.
//
//     gismo_driver DEGREE CELLS DELTA [SOLVER]...
//
// It prints a line of JSON after assembly, and one after each solver, so that a time limit loses
// only the unfinished part. OMP_NUM_THREADS sets the threads.

#include <gsCore/gsLinearAlgebra.h>
// The headers below need that one first.
#include <gsHSplines/gsTHBSplineBasis.h>
#include <gsNurbs/gsTensorNurbs.h>
#include <gsSolver/gsBiCgStab.h>
#include <gsSolver/gsGMRes.h>
#include <gsSolver/gsMatrixOp.h>
#include <gsSolver/gsSimplePreconditioners.h>

#include <chrono>
#include <cstdio>
#include <ctime>
#include <stdexcept>
#include <string>

#include "scheme.hpp"

namespace {

using namespace gismo;
using Basis = gsTHBSplineBasis<3, double>;
using Sparse = gsSparseMatrix<double>;

constexpr double TOLERANCE = 1e-8;
constexpr index_t MOST_STEPS = 5000;

class Stopwatch {
 public:
  void print() const {
    const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - wall_;
    const double cpu = static_cast<double>(std::clock() - cpu_) / CLOCKS_PER_SEC;
    std::printf("{\"seconds\": %.6f, \"cpu_seconds\": %.6f", wall.count(), cpu);
  }

 private:
  std::chrono::steady_clock::time_point wall_ = std::chrono::steady_clock::now();
  std::clock_t cpu_ = std::clock();
};

gsTensorNurbs<2, double> quarter_annulus() {
  Matrix points(6, 2), weights(6, 1);
  points << 1, 0, 2, 0, 1, 1, 2, 2, 0, 1, 0, 2;
  weights << 1, 1, std::sqrt(0.5), std::sqrt(0.5), 1, 1;
  return {gsKnotVector<double>(0, 1, 0, 2), gsKnotVector<double>(0, 1, 0, 3), points, weights};
}

Basis three_levels(int degree, int cells) {
  const gsKnotVector<double> knots(0, 1, cells - 1, degree + 1);
  // A box is its level, then its corners in cells of that level.
  const index_t n = cells / 4;
  const std::vector<index_t> boxes = {1, 2 * n, 2 * n, 2 * n, 6 * n,  6 * n,  7 * n,
                                      2, 6 * n, 6 * n, 6 * n, 10 * n, 10 * n, 11 * n};
  return {gsTensorBSplineBasis<3, double>(knots, knots, knots), boxes};
}

struct Heat : gsPde<double> {
  explicit Heat(const gsGeometry<double>& map) { m_domain.addPatch(map); }
  std::ostream& print(std::ostream& out) const override { return out << "the heat equation"; }
};

// The solution is zero on the sides and at the start.
class Assembler : public gsAssembler<double> {
 public:
  Assembler(const Heat& heat, const Basis& basis, double delta) : delta_(delta) {
    initialize(heat, gsMultiBasis<double>(basis));
  }

  void refresh() override {
    const gsBasis<double>& basis = m_bases[0][0];
    gsDofMapper mapper(basis);
    for (const boxSide side :
         {boundary::west, boundary::east, boundary::south, boundary::north, boundary::front}) {
      mapper.markBoundary(0, basis.boundary(side));
    }
    mapper.finalize();
    m_ddof = {Matrix::Zero(mapper.boundarySize(), 1)};
    m_system = gsSparseSystem<double>(mapper);
  }

  void run() {
    // With the default room, each long column between two levels would move the whole matrix.
    m_options.setReal("bdO", 7);
    m_system.reserve(m_bases[0], m_options, 1);
    push(SchemeVisitor(delta_));
    finalize();
  }

  Matrix coefficients(const Matrix& free) const {
    const gsDofMapper& mapper = m_system.colMapper(0);
    Matrix all = Matrix::Zero(m_bases[0][0].size(), 1);
    for (index_t i = 0; i < all.rows(); ++i) {
      if (mapper.is_free(i)) all(i, 0) = free(mapper.index(i), 0);
    }
    return all;
  }

 private:
  double delta_;
};

template <class Krylov>
index_t iterate(Krylov krylov, const Matrix& right_side, Matrix& x) {
  krylov.setTolerance(TOLERANCE);
  krylov.setMaxIterations(MOST_STEPS);
  krylov.solve(right_side, x);
  return krylov.iterations();
}

// Returns the steps. The name is "lu"; "bicgstab" or "gmres" with "-jacobi", "-gauss-seidel" or
// "-ilu"; or "ilut-" and a drop tolerance, for BiCGSTAB with that incomplete factorisation.
index_t solve(const std::string& name, const Sparse& matrix, const Matrix& right_side, Matrix& x) {
  if (name == "lu") {
    x = gsSparseSolver<double>::LU(matrix).solve(right_side);
    return 0;
  }
  if (name.rfind("ilut-", 0) == 0) {
    gsSparseSolver<double>::BiCGSTABILUT solver;
    solver.preconditioner().setDroptol(std::stod(name.substr(5)));
    solver.setTolerance(TOLERANCE);
    solver.setMaxIterations(MOST_STEPS);
    solver.compute(matrix);
    x = solver.solve(right_side);
    return static_cast<index_t>(solver.iterations());
  }
  // Gauss-Seidel takes columns for rows, and only a product by rows runs on several threads.
  const Sparse transposed = matrix.transpose();
  const gsLinearOperator<double>::Ptr product = makeMatrixOp(transposed.transpose());
  const auto with = [&](const gsLinearOperator<double>::Ptr& preconditioner) {
    return name.rfind("gmres", 0) == 0
               ? iterate(gsGMRes<double>(product, preconditioner), right_side, x)
               : iterate(gsBiCgStab<double>(product, preconditioner), right_side, x);
  };
  const std::string preconditioner = name.substr(name.find('-') + 1);
  if (preconditioner == "jacobi") return with(makeJacobiOp(matrix));
  if (preconditioner == "gauss-seidel") return with(makeSymmetricGaussSeidelOp(transposed));
  if (preconditioner == "ilu") return with(makeIncompleteLUOp(matrix));
  throw std::invalid_argument("there is no solver " + name);
}

// The values at the problem file's points, each at the times 1/4 to 1.
void print_probes(const Basis& basis, const Matrix& coefficients) {
  const char* separator = "";
  for (const double radius : {0.1, 0.3, 0.55}) {
    for (const double time : {0.25, 0.5, 0.75, 1.0}) {
      Matrix point(3, 1), value;
      point << radius, 0.5, time;
      basis.evalFunc_into(point, coefficients, value);
      std::printf("%s%.17g", separator, value(0, 0));
      separator = ", ";
    }
  }
}

void run(int degree, int cells, double delta, const std::vector<std::string>& solvers) {
  if (cells < 8 || cells % 8 != 0) throw std::invalid_argument("CELLS must be a multiple of 8");
  const Heat heat(quarter_annulus());
  const Basis basis = three_levels(degree, cells);
  Assembler assembler(heat, basis, delta);
  const Stopwatch assembling;
  assembler.run();
  assembling.print();
  std::printf(", \"unknowns\": %d, \"version\": \"%s\"}\n", basis.size(), GISMO_VERSION);
  for (const std::string& name : solvers) {
    std::fflush(stdout);
    Matrix x;
    const Stopwatch solving;
    const index_t steps = solve(name, assembler.matrix(), assembler.rhs(), x);
    solving.print();
    std::printf(", \"solver\": \"%s\", \"steps\": %d, \"probes\": [", name.c_str(), steps);
    print_probes(basis, assembler.coefficients(x));
    std::printf("]}\n");
  }
}

}  // namespace

int main(int count, char** arguments) try {
  if (count < 4) throw std::invalid_argument("usage: gismo_driver DEGREE CELLS DELTA [SOLVER]...");
  // G+Smo's notes go to std::cout, where they would break the JSON.
  std::cout.rdbuf(std::cerr.rdbuf());
  run(std::stoi(arguments[1]), std::stoi(arguments[2]), std::stod(arguments[3]),
      {arguments + 4, arguments + count});
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 2;
}
