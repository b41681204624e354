// Chronospline for C++17: handles that free themselves, exceptions, and lambdas as data.
//
// A member does what the C function that it calls does; chronospline.h has the names that each
// takes, and the layout of every array. docs/cpp.md is the tutorial.

#ifndef CHRONOSPLINE_HPP
#define CHRONOSPLINE_HPP

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <mutex>
#include <sstream>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "chronospline.h"

namespace chronospline {

/// What a call throws when the library fails. A callback's own exception comes back as it was.
class Error : public std::runtime_error {
 public:
  Error(chs_status status, const std::string &message) : runtime_error(message), status_(status) {}
  chs_status status() const noexcept { return status_; }

 private:
  chs_status status_;
};

namespace detail {
template <class C, class = void> inline constexpr bool is_matrix = false;
template <class C>
inline constexpr bool is_matrix<C, std::void_t<decltype(std::declval<C &>().outerStride())>> = true;
template <class C> using Data = decltype(std::data(std::declval<C &>()));
template <bool condition> using If = std::enable_if_t<condition, int>;
}  // namespace detail

/// Contiguous numbers of someone else: a `std::vector` or array, an Eigen vector or matrix, or, as
/// an argument, a list in braces. Nothing is copied.
template <class T> class View {
 public:
  View() = default;
  View(T *data, std::size_t size) : data_(data), size_(size) {}
  template <class U = T, detail::If<std::is_const_v<U>> = 0>
  View(std::initializer_list<std::remove_const_t<T>> list) : View(list.begin(), list.size()) {}

  template <class C, detail::If<std::is_convertible_v<detail::Data<C>, T *> &&
                                !std::is_same_v<std::decay_t<C>, View>> = 0>
  View(C &&numbers) : View(std::data(numbers), static_cast<std::size_t>(std::size(numbers))) {
    if constexpr (detail::is_matrix<C>) {
      const bool vector = std::decay_t<C>::IsVectorAtCompileTime;
      if (numbers.innerStride() != 1 || (!vector && numbers.outerStride() != numbers.innerSize()))
        throw Error(CHS_INVALID_INPUT, "the matrix has gaps between its entries; copy it first");
      if (numbers.rows() > 1 && numbers.cols() > 1)
        run_ = static_cast<std::size_t>(numbers.innerSize());
    }
  }

  T *data() const noexcept { return data_; }
  std::size_t size() const noexcept { return size_; }
  T *begin() const noexcept { return data_; }
  T *end() const noexcept { return data_ + size_; }
  T &operator[](std::size_t offset) const noexcept { return data_[offset]; }

  /// Refuses a matrix that does not store `count` numbers per point, one point after another.
  void expect_per_point(std::size_t count) const {
    if (run_ != 0 && run_ != count)
      throw Error(CHS_INVALID_INPUT, "the matrix must store one point after another: with Eigen's "
                                     "default order, one point per column");
  }

 private:
  T *data_ = nullptr;
  std::size_t size_ = 0, run_ = 0;
};

using Numbers = View<const double>;
using Integers = View<const std::int64_t>;

/// An argument that is a C string or a `std::string`.
struct Text {
  Text(const char *text) : data(text) {}
  Text(const std::string &text) : data(text.c_str()) {}
  const char *data;
};

namespace detail {
inline void check(chs_status status) {
  if (status != CHS_OK) throw Error(status, chs_error_message());
}

/// The last output of a C function.
template <class T, class F, class... A> T result(F function, A... arguments) {
  T value{};
  check(function(arguments..., &value));
  return value;
}

template <class F, class... A> std::string text(F function, A... arguments) {
  std::string text(result<std::size_t>(function, arguments..., nullptr, std::size_t{0}), '\0');
  result<std::size_t>(function, arguments..., text.data(), text.size() + 1);
  return text;
}

struct Free {
  void operator()(chs_geometry *handle) const noexcept { chs_geometry_free(handle); }
  void operator()(chs_definitions *handle) const noexcept { chs_definitions_free(handle); }
  void operator()(chs_field *handle) const noexcept { chs_field_free(handle); }
  void operator()(chs_problem *handle) const noexcept { chs_problem_free(handle); }
  void operator()(chs_solver *handle) const noexcept { chs_solver_free(handle); }
};

template <class T> class Handle {
 public:
  /// The C handle, which this object still owns; null once it was moved from.
  T *handle() const noexcept { return handle_.get(); }

 protected:
  template <class F, class... A> void make(F function, A... arguments) {
    check(chs_check_version(CHS_HEADER_VERSION));
    handle_.reset(result<T *>(function, arguments...));
  }

 private:
  std::unique_ptr<T, Free> handle_;
};

/// Carries a callback's exception past the library. It is stamped and not taken out, because
/// solvers on several threads may share the callback.
class Thrown {
 public:
  static inline std::atomic<std::uint64_t> clock{0};

  template <class F> std::int32_t guard(F &&stops) noexcept {
    try {
      return stops() ? 1 : 0;
    } catch (...) {
      const std::lock_guard<std::mutex> lock(mutex_);
      exception_ = std::current_exception();
      stamp_ = ++clock;
      return 1;
    }
  }

  void rethrow_if_after(std::uint64_t start) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (stamp_ > start) std::rethrow_exception(exception_);
  }

 private:
  std::mutex mutex_;
  std::exception_ptr exception_;
  std::uint64_t stamp_ = 0;
};

/// A callable behind a `user` pointer.
template <class F> struct Stored {
  F function;
  std::shared_ptr<Thrown> thrown;

  /// Hands a new one to `give(user, destructor)`, which owns it unless it throws.
  template <class G> static void hand_over(F function, std::shared_ptr<Thrown> thrown, G give) {
    std::unique_ptr<Stored> own(new Stored{std::move(function), std::move(thrown)});
    give(own.get(), +[](void *user) { delete static_cast<Stored *>(user); });
    own.release();
  }

  /// Calls it, and gives 1 if it threw or returned true.
  template <class... A> static std::int32_t call(void *user, A... arguments) noexcept {
    Stored &self = *static_cast<Stored *>(user);
    return self.thrown->guard([&]() -> bool {
      if constexpr (std::is_void_v<std::invoke_result_t<F &, A &...>>)
        return self.function(arguments...), false;
      else
        return self.function(arguments...);
    });
  }
};
}  // namespace detail

/// A domain in space, fixed or moving.
class Geometry : public detail::Handle<chs_geometry> {
 public:
  using Knots = std::vector<std::vector<double>>;

  /// An argument that is a `std::vector` of geometries, or some in braces.
  class List {
   public:
    struct Item {
      Item(const Geometry &geometry) : handle(geometry.handle()) {}
      const chs_geometry *handle;
    };
    List(std::initializer_list<Item> items) {
      for (const Item &item : items) handles_.push_back(item.handle);
    }
    List(const std::vector<Geometry> &items) {
      for (const Geometry &item : items) handles_.push_back(item.handle());
    }

   private:
    friend class Geometry;
    std::vector<const chs_geometry *> handles_;
  };

  /// One NURBS patch, from a degree and a knot vector per axis. Control points are Cartesian, with
  /// the first axis fastest.
  Geometry(const std::vector<int> &degrees, const Knots &knots, Numbers control_points,
           Numbers weights = {})
      : Geometry(nurbs(chs_geometry_patch, degrees, knots, control_points, weights)) {}

  static Geometry box(Numbers sides) { return made(chs_geometry_box, sides.data(), sides.size()); }
  static Geometry read(Text path) { return made(chs_geometry_read, path.data); }
  static Geometry join(const List &parts) {
    return made(chs_geometry_join, parts.handles_.data(), parts.handles_.size());
  }
  /// The domain that is each frame at its time. Or `times` are the knots of a spline of `degree`
  /// in time, whose coefficients are the frames.
  static Geometry moving(const List &frames, Numbers times, std::size_t degree = 1) {
    return made(chs_geometry_moving, frames.handles_.data(), frames.handles_.size(), degree,
                times.data(), times.size());
  }
  /// The moving domain that a patch sweeps out whose last axis and last coordinate are time.
  static Geometry space_time(const std::vector<int> &degrees, const Knots &knots,
                             Numbers control_points, Numbers weights = {}) {
    return nurbs(chs_geometry_space_time, degrees, knots, control_points, weights);
  }

  std::size_t dimension() const {
    return detail::result<std::size_t>(chs_geometry_dimension, handle());
  }
  std::size_t patch_count() const {
    return detail::result<std::size_t>(chs_geometry_patch_count, handle());
  }

  /// Writes a .xml, .txt or .g2 file. A moving domain needs a time.
  void write(Text path) const { detail::check(chs_geometry_write(handle(), path.data, nullptr, 0)); }
  void write(Text path, double time) const {
    detail::check(chs_geometry_write(handle(), path.data, &time, 1));
  }
  /// Draws the domain with its names into a .svg or .png file.
  void draw(Text path, Text view = "") const {
    detail::check(chs_geometry_draw(handle(), path.data, view.data));
  }

 private:
  Geometry() = default;
  template <class... A> static Geometry made(A... arguments) {
    Geometry geometry;
    geometry.make(arguments...);
    return geometry;
  }

  static Geometry nurbs(decltype(&chs_geometry_patch) function, const std::vector<int> &degrees,
                        const Knots &knots, Numbers points, Numbers weights) {
    std::vector<std::int64_t> wide(degrees.begin(), degrees.end()), counts;
    std::vector<double> all;
    for (const auto &axis : knots) {
      counts.push_back(static_cast<std::int64_t>(axis.size()));
      all.insert(all.end(), axis.begin(), axis.end());
    }
    points.expect_per_point(degrees.size());
    return made(function, wide.data(), wide.size(), counts.data(), counts.size(), all.data(),
                all.size(), points.data(), points.size(), weights.data(), weights.size());
  }
};

/// Named constants, formulas and tables of measured data, for use in formulas.
class Definitions : public detail::Handle<chs_definitions> {
 public:
  Definitions() { make(chs_definitions_new); }

  Definitions &add_constant(Text name, double value) {
    return add(chs_definitions_add_constant, name, value);
  }
  Definitions &add_formula(Text name, Text formula) {
    return add(chs_definitions_add_formula, name, formula.data);
  }
  Definitions &add_table(Text name, Numbers arguments, Numbers values, Text interpolation = "linear") {
    return add(chs_definitions_add_table, name, arguments.data(), arguments.size(), values.data(),
               values.size(), interpolation.data);
  }
  Definitions &read_tables(Text name, Text path, Text column = "", Text interpolation = "linear") {
    return add(chs_definitions_read_tables, name, path.data, column.data, interpolation.data);
  }

 private:
  template <class F, class... A> Definitions &add(F function, Text name, A... arguments) {
    detail::check(function(handle(), name.data, arguments...));
    return *this;
  }
};

/// What the host declares about a callable.
struct Hints {
  /// The size of its smallest feature in space and in time. Without them a bound is an estimate.
  double feature_length = 0, feature_duration = 0;
  /// Whether the solver's own threads may call it, several at once.
  bool thread_safe = false;
};

/// A function of space and time. A number, a formula or a callable converts to one.
class Field : public detail::Handle<chs_field> {
 public:
  template <class N, detail::If<std::is_arithmetic_v<N>> = 0> Field(N constant) {
    make(chs_field_constant, static_cast<double>(constant));
  }
  Field(const char *formula) { make(chs_field_formula, formula); }
  Field(const std::string &formula) : Field(formula.c_str()) {}
  Field(Text formula, const Definitions &definitions) {
    make(chs_field_formula_with, formula.data, definitions.handle());
  }

  /// From `double function(Numbers x, double t)`, for one point.
  template <class F, detail::If<std::is_invocable_r_v<double, F &, Numbers, double>> = 0>
  Field(F function, Hints hints = {})
      : Field([at = std::move(function)](Numbers x, Numbers t, View<double> values) mutable {
          const std::size_t d = x.size() / t.size();
          for (std::size_t i = 0; i < t.size(); i++) values[i] = at(Numbers(&x[d * i], d), t[i]);
        }, hints) {}

  /// From `void function(Numbers x, Numbers t, View<double> values)`, for many points at once.
  template <class F, detail::If<std::is_invocable_v<F &, Numbers, Numbers, View<double>>> = 0>
  Field(F function, Hints hints = {}) : thrown_(std::make_shared<detail::Thrown>()) {
    const chs_field_fn callback = [](void *user, std::size_t n, std::size_t d, const double *x,
                                     const double *t, double *values) {
      return detail::Stored<F>::call(user, Numbers(x, n * d), Numbers(t, n), View<double>(values, n));
    };
    detail::Stored<F>::hand_over(std::move(function), thrown_, [&](void *user, auto destructor) {
      make(chs_field_callback, callback, user, destructor, hints.thread_safe, hints.feature_length,
           hints.feature_duration);
    });
  }

 private:
  friend class Problem;
  std::shared_ptr<detail::Thrown> thrown_;
};

/// The problem `c (du/dt + v . grad u) - div(A grad u) + r u = f`, with its data, patches and sides
/// by the names of a problem file.
class Problem : public detail::Handle<chs_problem> {
 public:
  Problem(const Geometry &geometry, double start, double end) {
    make(chs_problem_new, geometry.handle(), start, end);
  }

  Problem &set(Text name, const Field &field) {
    detail::check(chs_problem_set(handle(), name.data, field.handle()));
    return watch(field);
  }
  Problem &set_on(Text on, Text name, const Field &field) {
    detail::check(chs_problem_set_on(handle(), on.data, name.data, field.handle()));
    return watch(field);
  }
  Problem &set_boundary(Text on, Text name, const Field &field) {
    detail::check(chs_problem_set_boundary(handle(), on.data, name.data, field.handle()));
    return watch(field);
  }

  // Outputs, which Solver::history gives by name.
  Problem &add_point(Text name, Numbers x) {
    return add(chs_problem_add_point, name, x.data(), x.size());
  }
  /// `corners` are the lower and then the upper corner of a box of parameters.
  Problem &add_mean(Text name, Text on = "all", Numbers corners = {}) {
    return add(chs_problem_add_mean, name, on.data, corners.data(), corners.size());
  }
  Problem &add_heat_flow(Text name, Text on) { return add(chs_problem_add_heat_flow, name, on.data); }

 private:
  friend class Solver;
  template <class F, class... A> Problem &add(F function, Text name, A... arguments) {
    detail::check(function(handle(), name.data, arguments...));
    return *this;
  }
  Problem &watch(const Field &field) {
    if (field.thrown_) fields_.push_back(field.thrown_);
    return *this;
  }
  std::vector<std::shared_ptr<detail::Thrown>> fields_;
};

/// News from a run; see chs_progress_fn.
struct Progress {
  chs_event event;
  std::size_t step, unknowns;
  double upper, lower, target;
};

struct History { std::vector<double> times, values; };
struct Interval { double lower, upper; };
struct Indicators { std::vector<double> in_space, in_time; };
struct Marks { std::vector<std::int64_t> cells, axes; };
struct Cells { std::vector<std::int64_t> patches, levels; std::vector<double> bounds; };
struct Functions { std::vector<std::int64_t> patches, levels, indices; };
struct Extraction { std::vector<std::int64_t> functions; std::vector<double> coefficients; };
/// A square matrix by compressed rows.
struct Matrix { std::vector<std::int64_t> row_starts, columns; std::vector<double> values; };
/// The same, lent to the host's linear solver.
struct MatrixView { Integers row_starts, columns; Numbers values; };

/// A problem with its options, its current mesh, and all that was computed on it.
class Solver : public detail::Handle<chs_solver> {
 public:
  explicit Solver(const Problem &problem) : fields_(problem.fields_) {
    make(chs_solver_new, problem.handle());
  }
  static Solver read(Text path) { return made(chs_solver_read, path.data); }
  static Solver parse(Text content, Text directory = ".") {
    return made(chs_solver_parse, content.data, directory.data);
  }
  /// The solver in a checkpoint. To go on computing with callables, it needs the saved problem.
  static Solver load(Text path) { return made(chs_solver_load, path.data, nullptr); }
  static Solver load(Text path, const Problem &problem) {
    Solver solver;
    solver.fields_ = problem.fields_;
    solver.rethrowing([&] { solver.make(chs_solver_load, path.data, problem.handle()); });
    return solver;
  }

  template <class N, detail::If<std::is_arithmetic_v<N>> = 0> Solver &set_option(Text key, N value) {
    return call(chs_solver_set_option, key.data, static_cast<double>(value)), *this;
  }
  Solver &set_option(Text key, Numbers values) {
    return call(chs_solver_set_option_array, key.data, values.data(), values.size()), *this;
  }
  Solver &set_option(Text key, Text value) {
    return call(chs_solver_set_option_text, key.data, value.data), *this;
  }

  /// Solves adaptively. False means that a limit stopped it short of the tolerance.
  [[nodiscard]] bool run() { return run([](const Progress &) {}); }
  /// The same with `progress(const Progress &)`, which returns nothing, or true to cancel.
  template <class F> [[nodiscard]] bool run(F progress) {
    detail::Stored<F> stored{std::move(progress), thrown_};
    const chs_progress_fn callback = [](void *user, std::int32_t event, std::size_t step,
                                        std::size_t unknowns, double upper, double lower,
                                        double target) {
      const Progress news{static_cast<chs_event>(event), step, unknowns, upper, lower, target};
      return detail::Stored<F>::call(user, news);
    };
    std::int32_t succeeded = 0;
    call(chs_solver_run, callback, &stored, &succeeded);
    return succeeded != 0;
  }

  /// Sets `bool hook()`, which stops any later call by returning true.
  template <class F> void set_interrupt(F hook) {
    store(chs_solver_set_interrupt, &detail::Stored<F>::template call<>, std::move(hook));
  }
  void set_interrupt(std::nullptr_t) { call(chs_solver_set_interrupt, nullptr, nullptr, nullptr); }

  /// Shares all later work among the MPI ranks of `MPI_Comm_c2f(comm)`; by default, all processes.
  void distribute(std::int64_t communicator = -1) { call(chs_solver_distribute, communicator); }

  /// Sets `void function(MatrixView, Numbers right_side, View<double> solution)`; it may throw.
  template <class F> void set_linear_solver(F function) {
    const chs_linear_solver_fn callback =
        [](void *user, std::size_t n, std::size_t entries, const std::int64_t *starts,
           const std::int64_t *columns, const double *values, const double *right, double *solution) {
          const MatrixView matrix{{starts, n + 1}, {columns, entries}, {values, entries}};
          return detail::Stored<F>::call(user, matrix, Numbers(right, n), View<double>(solution, n));
        };
    store(chs_solver_set_linear_solver, callback, std::move(function));
  }
  void set_linear_solver(std::nullptr_t) {
    call(chs_solver_set_linear_solver, nullptr, nullptr, nullptr);
  }

  // The report. A negative step counts from the end.
  double report_value(Text name, std::int64_t step = -1) const {
    return detail::result<double>(chs_solver_report_value, handle(), name.data, step);
  }
  std::vector<double> report_array(Text name) const {
    Doubles all(size(name));
    call(chs_solver_report_array, name.data, all.data(), all.size());
    return all;
  }
  std::string report_text(Text name) const {
    return detail::text(chs_solver_report_text, handle(), name.data);
  }
  std::string outcome() const { return report_text("outcome"); }
  std::string json() const { return report_text("json"); }
  std::vector<std::string> caveats() const { return lines("caveats"); }
  std::vector<std::string> assumptions() const { return lines("assumptions"); }
  std::vector<std::string> insulated() const { return lines("insulated"); }
  std::vector<std::string> outputs() const { return lines("outputs"); }
  History history(const std::string &output) const {
    const std::string path = "outputs." + output;
    return {report_array(path + ".times"), report_array(path + ".values")};
  }
  /// What encloses the true value of a mean at the final time.
  Interval interval(const std::string &mean) const {
    const Doubles ends = report_array("outputs." + mean + ".interval");
    return {ends[0], ends[1]};
  }
  bool guaranteed() const { return detail::result<std::int32_t>(chs_solver_guaranteed, handle()); }
  std::size_t size(Text name) const {
    return detail::result<std::size_t>(chs_solver_size, handle(), name.data);
  }

  // Evaluation: at one point, at many into the host's array, or at many into a new vector.
  double value(Numbers x, double t) const { return evaluate("value", x, {t})[0]; }
  std::size_t quantity_width(Text quantities) const {
    return detail::result<std::size_t>(chs_solver_quantity_width, handle(), quantities.data);
  }
  void evaluate(Text quantities, Numbers x, Numbers t, View<double> values) const {
    expect_points(quantities, x, values);
    call(chs_solver_evaluate, quantities.data, x.data(), x.size(), t.data(), t.size(),
         values.data(), values.size());
  }
  std::vector<double> evaluate(Text quantities, Numbers x, Numbers t) const {
    std::vector<double> values(t.size() * quantity_width(quantities));
    evaluate(quantities, x, t, values);
    return values;
  }
  void evaluate_parameters(Text quantities, std::size_t patch, Numbers xi, Numbers tau,
                           View<double> values) const {
    expect_points(quantities, xi, values);
    call(chs_solver_evaluate_parameters, quantities.data, patch, xi.data(), xi.size(), tau.data(),
         tau.size(), values.data(), values.size());
  }
  std::vector<double> evaluate_parameters(Text quantities, std::size_t patch, Numbers xi,
                                          Numbers tau) const {
    std::vector<double> values(tau.size() * quantity_width(quantities));
    evaluate_parameters(quantities, patch, xi, tau, values);
    return values;
  }

  // Files, whose format the end of the path names, and figures.
  void write(Text path, Numbers times = {}) const {
    call(chs_solver_write, path.data, times.data(), times.size());
  }
  void write_html(Text path, Text title = "", Text view = "") const {
    call(chs_solver_write_html, path.data, title.data, view.data);
  }
  void draw(Text path, Text subject = "solution", Text view = "") const {
    call(chs_solver_draw, path.data, subject.data, view.data);
  }
  void save(Text path) const { call(chs_solver_save, path.data); }

  // What later runs keep. An empty path ends that.
  void keep_checkpoint(Text path, double seconds = 60) {
    call(chs_solver_keep_checkpoint, path.data, seconds);
  }
  void keep_series(Text path, Numbers times = {}) {
    call(chs_solver_keep_series, path.data, times.data(), times.size());
  }
  void keep_slabs(bool keep = true) { call(chs_solver_keep_slabs, keep); }

  // The steps of the loop.
  void assemble() { call(chs_solver_assemble); }
  void solve() { call(chs_solver_solve); }
  void bound() { call(chs_solver_bound); }
  void bracket() { call(chs_solver_bracket); }
  void identity() { call(chs_solver_identity); }
  void record() { call(chs_solver_record); }
  void mark() { call(chs_solver_mark); }
  void refine() { call(chs_solver_refine); }
  void set_marks(Integers cells, Integers axes = {}) {
    call(chs_solver_set_marks, cells.data(), cells.size(), axes.data(), axes.size());
  }
  Indicators indicators() const {
    const std::size_t n = size("cells");
    Indicators all{Doubles(n), Doubles(n)};
    call(chs_solver_indicators, all.in_space.data(), n, all.in_time.data(), n);
    return all;
  }
  Marks marks() const {
    const std::size_t n = size("marks");
    Marks all{Longs(n), Longs(n)};
    call(chs_solver_marks, all.cells.data(), n, all.axes.data(), n);
    return all;
  }

  // Mesh and basis.
  Cells cells() const {
    const std::size_t n = size("cells"), m = 2 * n * (size("dimension") + 1);
    Cells all{Longs(n), Longs(n), Doubles(m)};
    call(chs_solver_cells, all.patches.data(), n, all.levels.data(), n, all.bounds.data(), m);
    return all;
  }
  Functions functions() const {
    const std::size_t n = size("unknowns"), m = n * (size("dimension") + 1);
    Functions all{Longs(n), Longs(n), Longs(m)};
    call(chs_solver_functions, all.patches.data(), n, all.levels.data(), n, all.indices.data(), m);
    return all;
  }
  Extraction extraction(std::size_t cell) const {
    std::size_t n = 0, m = 0;
    call(chs_solver_extraction_shape, cell, &n, &m);
    Extraction all{Longs(n), Doubles(n * m)};
    call(chs_solver_extraction, cell, all.functions.data(), n, all.coefficients.data(), n * m);
    return all;
  }
  std::vector<std::int64_t> degrees() const {
    return array(chs_solver_degrees, size("dimension") + 1);
  }
  std::vector<double> coefficients() const {
    return array(chs_solver_coefficients, size("unknowns"));
  }

  // The linear system.
  Matrix matrix() const {
    const std::size_t n = size("rows") + 1, m = size("entries");
    Matrix all{Longs(n), Longs(m), Doubles(m)};
    call(chs_solver_matrix, all.row_starts.data(), n, all.columns.data(), m, all.values.data(), m);
    return all;
  }
  std::vector<double> right_side() const { return array(chs_solver_right_side, size("rows")); }
  std::vector<std::int64_t> row_functions() const {
    return array(chs_solver_row_functions, size("rows"));
  }

  // Solutions from the host.
  void set_solution(Numbers all) { call(chs_solver_set_solution, all.data(), all.size()); }
  void set_free_solution(Numbers free) {
    call(chs_solver_set_free_solution, free.data(), free.size());
  }
  void set_tensor_solution(Numbers all) {
    call(chs_solver_set_tensor_solution, all.data(), all.size());
  }
  void set_time_steps(Numbers times, Numbers coefficients) {
    if (times.size() != 0) coefficients.expect_per_point(coefficients.size() / times.size());
    call(chs_solver_set_time_steps, times.data(), times.size(), coefficients.data(),
         coefficients.size());
  }

 private:
  using Doubles = std::vector<double>;
  using Longs = std::vector<std::int64_t>;

  Solver() = default;
  template <class... A> static Solver made(A... arguments) {
    Solver solver;
    solver.make(arguments...);
    return solver;
  }

  /// Calls a C function that may run callbacks, and throws what they threw meanwhile.
  template <class F, class... A> void call(F function, A... arguments) const {
    rethrowing([&] { detail::check(function(handle(), arguments...)); });
  }

  template <class F> void rethrowing(F job) const {
    const std::uint64_t start = detail::Thrown::clock;
    try {
      job();
    } catch (const Error &error) {
      if (thrown_) thrown_->rethrow_if_after(start);
      if (error.status() == CHS_CALLBACK_FAILED)
        for (const auto &field : fields_) field->rethrow_if_after(start);
      throw;
    }
    if (thrown_) thrown_->rethrow_if_after(start);
  }

  template <class Set, class Callback, class F> void store(Set set, Callback callback, F function) {
    detail::Stored<F>::hand_over(std::move(function), thrown_, [&](void *user, auto destructor) {
      detail::check(set(handle(), callback, user, destructor));
    });
  }

  template <class T>
  std::vector<T> array(chs_status (*function)(const chs_solver *, T *, std::size_t),
                       std::size_t length) const {
    std::vector<T> all(length);
    call(function, all.data(), length);
    return all;
  }

  std::vector<std::string> lines(Text name) const {
    std::istringstream stream(report_text(name));
    std::vector<std::string> all;
    for (std::string line; std::getline(stream, line);) all.push_back(line);
    return all;
  }

  void expect_points(Text quantities, Numbers x, View<double> values) const {
    x.expect_per_point(size("dimension"));
    values.expect_per_point(quantity_width(quantities));
  }

  std::vector<std::shared_ptr<detail::Thrown>> fields_;
  std::shared_ptr<detail::Thrown> thrown_ = std::make_shared<detail::Thrown>();
};

struct Option { std::string key, meaning; };

/// Every key that Solver::set_option takes.
inline std::vector<Option> options() {
  std::vector<Option> all;
  for (std::size_t i = 0; i < chs_option_count(); i++)
    all.push_back({detail::text(chs_option_key, i), detail::text(chs_option_meaning, i)});
  return all;
}

/// The loaded library's version: 10000 * major + 100 * minor + patch.
inline int library_version() { return chs_version(); }
/// The number of handles in this process that have not been freed.
inline std::size_t live_handles() { return chs_live_handles(); }

}  // namespace chronospline

#endif  // CHRONOSPLINE_HPP
