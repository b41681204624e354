// The stabilised space-time scheme for du/dt - laplace(u) = f, as a visitor of G+Smo's assembler.
#pragma once

#include <gsAssembler/gsAssembler.h>
#include <gsAssembler/gsGaussRule.h>

#include <cmath>
#include <vector>

using Matrix = gismo::gsMatrix<double>;

// The source of the known solution in ../three_levels.toml.
inline double source(double x, double y, double t) {
  const double s = x * x + y * y;
  return x * y * (2 * (s - 1) * (4 - s) * std::cos(2 * t) - (60 - 32 * s) * std::sin(2 * t));
}

// The basis has the axes (radius, angle, time). The map is flat, and time is its own parameter.
class SchemeVisitor {
 public:
  explicit SchemeVisitor(double delta) : delta_(delta) {}

  // Chronospline's Gauss rule on a curved patch that does not move.
  void initialize(const gismo::gsBasis<double>& basis, index_t, const gismo::gsOptionList&,
                  gismo::gsQuadRule<double>& rule) {
    gismo::gsVector<index_t> points(3);
    points << basis.degree(0) + 2, basis.degree(1) + 2, basis.degree(2) + 1;
    rule = gismo::gsGaussRule<double>(points);
    sites_ = points[0] * points[1];
  }

  // Time is the rule's slowest axis, so the map is needed at the first points only.
  void evaluate(const gismo::gsBasis<double>& basis, const gismo::gsGeometry<double>& map,
                const Matrix& nodes) {
    basis.active_into(nodes.col(0), actives_);
    basis.evalAllDers_into(nodes, 2, splines_, true);
    map.evalAllDers_into(nodes.topLeftCorner(2, sites_), 2, map_, true);
    times_ = nodes.row(2);
  }

  // The cell's matrix is one dense product, with four columns in each factor for each point.
  void assemble(gismo::gsDomainIterator<double>&, const gismo::gsVector<double>& weights) {
    const index_t count = actives_.rows();
    test_.resize(count, 4 * weights.rows());
    trial_.resize(count, 4 * weights.rows());
    load_.setZero(count, 1);
    for (index_t site = 0; site < sites_; ++site) {
      const Metric metric = metric_at(site);
      for (index_t point = site; point < weights.rows(); point += sites_) {
        const double weight = weights[point] * metric.determinant;
        const double f = source(map_[0](0, site), map_[0](1, site), times_(0, point));
        for (index_t i = 0; i < count; ++i) add_function(metric, point, i, weight, f);
      }
    }
    matrix_.noalias() = test_ * trial_.transpose();
  }

  void localToGlobal(index_t patch, const std::vector<Matrix>& fixed,
                     gismo::gsSparseSystem<double>& system) {
    system.mapColIndices(actives_, patch, actives_);
    system.push(matrix_, load_, actives_, fixed.front(), 0, 0);
  }

 private:
  struct Metric {
    double determinant;
    gsEigen::Matrix2d inverse;  // Row a is the gradient of the parameter a.
    gsEigen::Vector3d second;   // The Laplacian's factors of d00, d11 and d01,
    gsEigen::Vector2d first;    // and those of d0 and d1.
  };

  Metric metric_at(index_t site) const {
    const gsEigen::Matrix2d jacobian = gsEigen::Matrix2d::Map(&map_[1](0, site)).transpose();
    const gsEigen::Matrix2d inverse = jacobian.inverse(), products = inverse * inverse.transpose();
    const gsEigen::Vector3d second(products(0, 0), products(1, 1), 2 * products(0, 1));
    const gsEigen::Map<const gsEigen::Matrix<double, 3, 2>> hessians(&map_[2](0, site));
    const gsEigen::Vector2d first = -inverse * (hessians.transpose() * second);
    return {std::abs(jacobian.determinant()), inverse, second, first};
  }

  void add_function(const Metric& metric, index_t point, index_t i, double weight, double f) {
    // G+Smo's order of second derivatives is 00, 11, 22, 01, 02, 12.
    const double *d = &splines_[1](3 * i, point), *dd = &splines_[2](6 * i, point);
    const double value = splines_[0](i, point), rate = d[2];
    const gsEigen::Vector2d slopes(d[0], d[1]), gradient = metric.inverse.transpose() * slopes;
    const double laplacian =
        metric.second.dot(gsEigen::Vector3d(dd[0], dd[1], dd[3])) + metric.first.dot(slopes);
    const double test[] = {value, gradient[0], gradient[1], delta_ * rate};
    const double trial[] = {rate, gradient[0], gradient[1], rate - laplacian};
    for (index_t term = 0; term < 4; ++term) {
      test_(i, 4 * point + term) = weight * test[term];
      trial_(i, 4 * point + term) = trial[term];
    }
    load_(i, 0) += weight * f * (value + delta_ * rate);
  }

  double delta_;
  index_t sites_ = 0;
  gismo::gsMatrix<index_t> actives_;
  std::vector<Matrix> splines_, map_;
  Matrix times_, test_, trial_, matrix_, load_;
};
