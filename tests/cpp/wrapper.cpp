// The C++ wrapper: each member, and the way of exceptions through the library.
#include <algorithm>
#include <array>
#include <chronospline.hpp>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <numeric>
#include <thread>

using namespace chronospline;

#define EXPECT(...) expect(__VA_ARGS__, #__VA_ARGS__, __LINE__)
#define FAILS(status, ...) EXPECT(status_of([&] { __VA_ARGS__; }) == status)
#define THROWS_OWN(code, ...) EXPECT(code_of([&] { __VA_ARGS__; }) == code)

template <class T>
constexpr bool move_only = std::is_nothrow_move_constructible_v<T> && std::is_move_assignable_v<T> &&
                           !std::is_copy_constructible_v<T>;
static_assert(move_only<Geometry> && move_only<Field> && move_only<Problem> && move_only<Solver>);
static_assert(!std::is_convertible_v<const std::vector<double> &, View<double>>);
static_assert(!std::is_convertible_v<std::vector<float> &, Numbers>);

namespace {

/// An exception that no standard class is a base of.
struct Own {
  int code;
};

void expect(bool holds, const char *condition, int line) {
  if (holds) return;
  std::cerr << __FILE__ << ':' << line << ": expected " << condition << '\n';
  std::exit(1);
}

template <class F> chs_status status_of(F call) try {
  return call(), CHS_OK;
} catch (const Error &error) {
  return *error.what() ? error.status() : CHS_OK;
}

template <class F> int code_of(F call) try {
  return call(), 0;
} catch (const Own &own) {
  return own.code;
}

bool near(double a, double b) { return std::abs(a - b) <= 1e-11 * std::abs(b); }

Solver bar_with(const Field &source) {
  Problem problem(Geometry::box({2}), 0, 1);
  return Solver(problem.set("source", source).set_boundary("left, right", "value", 0));
}

double norm_of(Solver &solver) {
  solver.assemble();
  solver.solve();
  solver.bound();
  return solver.report_value("bound.norm");
}

void views_do_not_copy() {
  std::vector<double> vector(3);
  std::array<double, 2> array{};
  const double plain[4] = {};
  EXPECT(View<double>(vector).data() == vector.data() && View<double>(vector).size() == 3);
  EXPECT(Numbers(View<double>(array)).data() == array.data() && Numbers(plain).size() == 4);
}

void every_kind_of_field_gives_the_same(double norm) {
  auto owned = std::make_shared<double>(1);
  const Field fields[] = {
      std::string("x * t"),
      [owned](auto x, double t) { return *owned * x[0] * t; },
      [unique = std::make_unique<double>(1)](Numbers x, Numbers t, View<double> values) {
        for (std::size_t i = 0; i < t.size(); i++) values[i] = *unique * x[i] * t[i];
      },
  };
  for (const Field &field : fields) {
    Solver solver = bar_with(field);
    EXPECT(near(norm_of(solver), norm));
    EXPECT(solver.guaranteed() == (&field == fields) && solver.guaranteed() == solver.caveats().empty());
  }
  // A lambda lives as long as a solver needs it, and no longer; also if it is refused.
  {
    Solver solver = bar_with({[owned](Numbers x, double t) { return x[0] * t; }, {1, 1}});
    FAILS(CHS_INVALID_INPUT, Field([owned](Numbers, double t) { return t; }, {-1, 1}));
    EXPECT(owned.use_count() == 3 && near(norm_of(solver), norm));
    EXPECT(solver.guaranteed() && solver.assumptions().at(0).rfind("feature_size", 0) == 0);
  }
  EXPECT(owned.use_count() == 2);
}

void formulas_use_definitions(double norm) {
  Definitions names;
  names.add_constant("half", 0.5).add_table("twice", {0, 2}, {0, 4});
  names.add_formula("heat", "half * twice(x) * t");
  FAILS(CHS_INVALID_INPUT, names.add_constant("half", 1));
  FAILS(CHS_FILE_ERROR, names.read_tables("curve", "absent.csv"));
  Solver solver = bar_with({"heat", names});
  EXPECT(near(norm_of(solver), norm));
}

void a_field_may_throw_or_give_nan(double norm, bool thread_safe) {
  enum { THROW, GIVE_NAN, WORK } mode = THROW;
  const auto source = [&](Numbers x, double t) {
    return mode == THROW ? throw Own{7} : mode == GIVE_NAN ? NAN : x[0] * t;
  };
  const Field field(source, {1, 1, thread_safe});
  Solver solver = bar_with(field), other = bar_with(field);
  std::thread beside([&] { THROWS_OWN(7, other.assemble()); });
  THROWS_OWN(7, (void)solver.run());
  beside.join();
  mode = GIVE_NAN;
  FAILS(CHS_CALLBACK_FAILED, (void)solver.run());
  mode = WORK;
  EXPECT(near(norm_of(solver), norm));
}

void other_callbacks_may_throw_or_stop(double norm) {
  Solver solver = bar_with("x * t");
  THROWS_OWN(1, (void)solver.run([](const Progress &) { throw Own{1}; }));
  FAILS(CHS_BUSY, (void)solver.run([&](const Progress &) { solver.mark(); }));
  solver.set_interrupt([]() -> bool { throw Own{2}; });
  THROWS_OWN(2, solver.assemble());
  solver.set_interrupt([] { return true; });
  FAILS(CHS_CANCELLED, solver.assemble());
  solver.set_interrupt(nullptr);

  solver.assemble();
  const Matrix matrix = solver.matrix();
  const std::vector<double> right_side = solver.right_side();
  solver.set_linear_solver([&](MatrixView a, Numbers b, View<double>) {
    EXPECT(matrix.columns == std::vector<std::int64_t>(a.columns.begin(), a.columns.end()));
    EXPECT(right_side == std::vector<double>(b.begin(), b.end()));
    throw Own{3};
  });
  THROWS_OWN(3, solver.solve());
  solver.set_linear_solver([](MatrixView, Numbers, View<double> x) { x[0] = NAN; });
  FAILS(CHS_CALLBACK_FAILED, solver.solve());
  solver.set_linear_solver(nullptr);
  EXPECT(norm_of(solver) == norm);

  solver.set_option("adapt.tolerance", 1e-9);
  FAILS(CHS_CANCELLED, (void)solver.run([](const Progress &now) { return now.step == 1; }));
  EXPECT(solver.size("steps") == 1);
  solver.set_option("adapt.max_steps", 0);
  EXPECT(!solver.run() && solver.outcome() == "step_limit");
}

void the_steps_and_their_arrays() {
  Solver solver = bar_with("x * t");
  solver.set_option("splines.degree", {2, 3}).set_option("adapt.by_direction", false);
  solver.set_option(std::string("solver.method"), std::string("direct"));
  EXPECT(solver.degrees() == std::vector<std::int64_t>{2, 3});
  FAILS(CHS_OUT_OF_ORDER, solver.coefficients());
  const double norm = norm_of(solver), value = solver.value({0.5}, 0.5);
  EXPECT(solver.evaluate_parameters("position, value", 0, {0.25}, {0.5}) == std::vector{0.5, value});

  const std::vector<double> coefficients = solver.coefficients();
  const Functions functions = solver.functions();
  std::vector<double> free, tensor(6 * 7);
  for (const std::int64_t function : solver.row_functions()) free.push_back(coefficients.at(std::size_t(function)));
  for (std::size_t i = 0; i < tensor.size(); i++)
    tensor.at(std::size_t(functions.indices[2 * i] + 6 * functions.indices[2 * i + 1])) = coefficients[i];
  for (int way = 0; way < 3; way++) {
    solver.set_solution(std::vector<double>(tensor.size()));
    EXPECT(solver.value({0.5}, 0.5) == 0);
    if (way == 0) solver.set_solution(coefficients);
    if (way == 1) solver.set_free_solution(free);
    if (way == 2) solver.set_tensor_solution(tensor);
    EXPECT(solver.value({0.5}, 0.5) == value);
  }

  solver.bound();
  solver.bracket();
  solver.identity();
  EXPECT(solver.report_value("bound.norm", 0) == norm && solver.report_value("bound.lower") > 0);
  EXPECT(solver.json().find("\"identity\"") != std::string::npos);
  const Indicators indicators = solver.indicators();
  EXPECT(indicators.in_space.size() == 16 && indicators.in_space != indicators.in_time);
  solver.mark();
  EXPECT(solver.marks().axes.at(0) == CHS_AXES_ALL);
  solver.set_marks({3}, {CHS_AXES_TIME});
  EXPECT(solver.marks().cells == std::vector<std::int64_t>{3});
  solver.refine();
  const Cells cells = solver.cells();
  const double *last = &cells.bounds.back() - 3;
  EXPECT(cells.levels.back() == 1 && last[1] - last[0] == 0.25 && last[3] - last[2] == 0.125);
  // The functions sum to 1, and so do their coefficients for each of the 12 Bernstein polynomials.
  const std::vector<double> shares = solver.extraction(cells.levels.size() - 1).coefficients;
  EXPECT(near(std::accumulate(shares.begin(), shares.end(), 0.0), 12));

  solver.set_time_steps({0, 1}, {0, 0, 0, 0, 0, 0, 4, 4, 4, 4, 4, 4});
  EXPECT(near(solver.value({0.5}, 0.25), 1));
}

void files_errors_and_moves() {
  std::vector<Geometry> parts;
  parts.push_back(Geometry::read("tests/c/segment.txt"));
  EXPECT(Geometry::join(parts).dimension() == 1);
  EXPECT(Solver::read("examples/moving_source.toml").size("cells") == 128);
  FAILS(CHS_FILE_ERROR, Solver::read("absent.toml"));
  FAILS(CHS_INVALID_INPUT, Geometry({1}, {{0, 0, 1, 1}}, {0}));
  FAILS(CHS_INVALID_INPUT, Field("sin("));

  Solver first = Solver::parse("geometry.box = [1]\ntime.end = 1\nequation.exact = 'x'");
  const Solver second = std::move(first);
  EXPECT(second.size("dimension") == 1);
  FAILS(CHS_BAD_HANDLE, first.assemble());
  EXPECT(library_version() == CHS_HEADER_VERSION && options().at(0).key == "splines.degree");
  EXPECT(options().at(0).meaning.find("degree") != std::string::npos);
}

Solver small_solver(const Problem &problem) {
  Solver solver(problem);
  solver.set_option("splines.cells", 2).set_option("adapt.max_steps", 0).set_option("record.samples", 2);
  return solver;
}

bool all_near(const std::vector<double> &found, const std::vector<double> &expected) {
  return std::equal(found.begin(), found.end(), expected.begin(), expected.end(),
                    [](double a, double b) { return std::abs(a - b) <= 1e-8; });
}

/// The splines hold its solution: t + 2x on (0, 1), and t + x + 1 on (1, 2).
void a_wall_is_recorded() {
  const Geometry outer({1}, {{0, 0, 1, 1}}, {1, 2});
  const Geometry wall = Geometry::join({Geometry::box({1}), outer});
  Problem problem(wall, 0, 2);
  problem.set_on("2", "diffusivity", [](Numbers, double) { return 2.0; });
  problem.set_boundary("2:right", "transfer", 1).set_boundary("2:right", "ambient", "5 + t");
  problem.add_point("sensor", {1.5}).add_mean("skin", "1", {0, 0.5}).add_heat_flow("gain", "2:right");
  problem.set("source", 1).set("initial", "2*x").set_on("2", "initial", "x + 1");
  Solver solver = small_solver(problem.set_boundary("left", "flux", -2));
  EXPECT(wall.patch_count() == 2 && solver.insulated().empty());
  FAILS(CHS_OUT_OF_ORDER, solver.history("skin"));
  norm_of(solver);
  solver.record();
  EXPECT(all_near(solver.history("skin").values, {0.5, 1.5, 2.5}));
  EXPECT(solver.outputs() == std::vector<std::string>{"sensor", "skin", "gain"});

  std::size_t slabs = 0;
  solver.set_option("slabs.breaks", {0.5}).set_option("record.balance", true);
  EXPECT(solver.run([&](const Progress &now) { slabs += now.event == CHS_EVENT_SLAB; }));
  const auto [times, temperatures] = solver.history("sensor");
  EXPECT(slabs == 2 && all_near(times, {0, 1, 2}) && all_near(temperatures, {2.5, 3.5, 4.5}));
  EXPECT(all_near(solver.history("gain").values, {2, 2, 2}));
  EXPECT(all_near({solver.report_value("balance.stored")}, {4}));
  EXPECT(solver.report_array("solution.times") == std::vector<double>{0.5, 2});

  Solver failing = small_solver(problem.set_on("1", "diffusivity", [](Numbers, double) -> double { throw Own{7}; }));
  THROWS_OWN(7, failing.assemble());
}

/// No heat leaves, so the mean stays that of the initial values.
void a_mean_is_enclosed() {
  Solver solver = small_solver(Problem(Geometry::box({1}), 0, 0.1).set("initial", "x^3").add_mean("mean"));
  (void)solver.run();
  const Interval mean = solver.interval("mean");
  EXPECT(mean.lower <= 0.25 && 0.25 <= mean.upper && mean.upper - mean.lower < 0.1);
  EXPECT(solver.insulated() == std::vector<std::string>{"left", "right"});
}

void domains_move() {
  const auto ends_at = [](const Geometry &geometry, double x) {
    Solver solver = small_solver(Problem(geometry, 0, 1).set("exact", "x + t"));
    solver.assemble();
    solver.solve();
    return all_near(solver.evaluate_parameters("position, value", 0, {1}, {0.5}), {x, x + 0.5});
  };
  const Geometry growing = Geometry::moving({Geometry::box({1}), Geometry::box({2})}, {0, 1});
  EXPECT(ends_at(growing, 1.5));
  std::vector<Geometry> frames;
  for (const double length : {1, 3, 2}) frames.push_back(Geometry::box({length}));
  EXPECT(ends_at(Geometry::moving(frames, {0, 0, 0, 1, 1, 1}, 2), 2.25));
  EXPECT(ends_at(Geometry::space_time({1, 1}, {{0, 0, 1, 1}, {0, 0, 1, 1}}, {0, 0, 1, 0, 0, 1, 4, 1}), 2.5));
}

bool holds(const char *path, const char *words) {
  std::ifstream file(path);
  return std::string(std::istreambuf_iterator<char>(file), {}).find(words) != std::string::npos;
}

void results_go_to_files() {
  const Geometry growing = Geometry::moving({Geometry::box({1}), Geometry::box({2})}, {0, 1});
  growing.write("rod.g2", 0.5);
  growing.draw("rod.svg");
  FAILS(CHS_UNSUPPORTED, growing.write("rod.g2"));
  EXPECT(holds("rod.g2", "\n1.5\n") && holds("rod.svg", ">left<"));

  Problem problem(growing, 0, 1);
  problem.set("source", [](Numbers x, double t) { return x[0] * t; }).add_point("sensor", {0.5});
  Solver solver(problem);
  solver.set_option("slabs.count", 2).set_option("adapt.max_steps", 0);
  solver.keep_series("heat.pvd", {0, 0.5, 1});
  solver.keep_checkpoint("heat.chk");
  solver.keep_slabs();
  const bool succeeded = solver.run();
  solver.write("outputs.csv");
  solver.write("end.xml", {1.0});
  solver.draw("solution.svg", "solution", "time=0.25");
  solver.write_html("report.html", "A growing rod");
  Solver again = Solver::load("heat.chk", problem);

  EXPECT(succeeded && again.coefficients() == solver.coefficients());
  EXPECT(holds("heat.pvd", "heat_0000.vtu") && holds("heat.pvd", "heat_0002.vtu"));
  EXPECT(holds("outputs.csv", "t,sensor") && holds("end.xml", "THBSpline1"));
  EXPECT(holds("solution.svg", "t = 0.25") && holds("report.html", "<h1>A growing rod"));
  again.save("again.chk");
  EXPECT(Solver::load("again.chk").value({1}, 1) == solver.value({1}, 1));
  problem.set("source", [](Numbers, double) -> double { throw Own{9}; });
  THROWS_OWN(9, Solver::load("heat.chk", problem));
}

}  // namespace

/// With an empty folder as its argument, it also writes files there.
int main(int count, char **arguments) {
  {
    Solver solver = bar_with("x * t");
    const double norm = norm_of(solver);
    views_do_not_copy();
    every_kind_of_field_gives_the_same(norm);
    formulas_use_definitions(norm);
    a_field_may_throw_or_give_nan(norm, false);
    a_field_may_throw_or_give_nan(norm, true);
    other_callbacks_may_throw_or_stop(norm);
    the_steps_and_their_arrays();
    files_errors_and_moves();
    a_wall_is_recorded();
    a_mean_is_enclosed();
    domains_move();
    if (count > 1) std::filesystem::current_path(arguments[1]), results_go_to_files();
    EXPECT(live_handles() == 1);
  }
  EXPECT(live_handles() == 0);
  std::cout << "the C++ wrapper passed\n";
}
