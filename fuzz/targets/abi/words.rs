//! Texts and lists that mean something to the library, among some that do not.

use chronospline::Options;
use chronospline_fuzz::folder;

/// The folder, inside the temporary one, for the files that calls write.
pub const WRITTEN: &str = "written";

pub const NUMBER_LISTS: &[&[f64]] = &[
    &[0.0, 1.0],
    &[1.0, 2.0],
    &[0.0, 0.5, 1.0],
    &[0.0, 0.0, 1.0, 1.0],
    &[0.0, 0.0, 0.5, 0.5],
    &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0],
    &[0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 1.0],
    &[0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 2.0, 1.0],
];
pub const WHOLE_LISTS: &[&[i64]] =
    &[&[1], &[4], &[2], &[6], &[1, 1], &[4, 4], &[15, 8], &[0, 1, 2]];

/// What the problems share: they start on one cell.
const START: &str = "time.end = 1\nsplines.cells = 1\nrun.threads = 1\nrecord.samples = 2\n";
const PROBLEMS: [&str; 6] = [
    "geometry.box = 1\nequation.exact = 'sin(x + t)'",
    "geometry.box = 1\nequation.initial = 'x'\nslabs.count = 2\noutput = {name = 'a', point = 0.5}",
    "geometry.box = 1\nequation.source = 1\noutput = {name = 'a', mean = 'all'}",
    "geometry.patch = [{box = 1}, {box = 1, origin = 1}]\nboundary = {on = 'left', flux = 1}",
    "geometry = {box = 1, frame = {time = 1, control_points = [0, 2]}}\nequation.initial = 'x'",
    "geometry.box = [1, 1]\nboundary = {on = 'all', value = 'x*t'}",
];

const WRITABLE: &str = "a.pvd|a.xml|a.txt|a.g2|a.vtu|a.csv|a.json|a.svg|a.chk|absent/a.xml|";

/// A list that suits the parameter `name`, on one axis or on two.
pub fn usual_list(name: &str, has_two_axes: bool) -> &'static [f64] {
    let lists: [&[f64]; 2] = match name {
        "sides" | "degrees" => [&[1.0], &[1.0, 1.0]],
        "knot_counts" => [&[4.0], &[4.0, 4.0]],
        "knots" => [NUMBER_LISTS[3], NUMBER_LISTS[6]],
        "control_points" => [NUMBER_LISTS[0], NUMBER_LISTS[7]],
        "weights" | "corners" => [&[], &[]],
        "times" => [&[0.0, 1.0], &[]],
        "cells" | "axes" => [&[1.0], &[0.0]],
        _ => [&[0.5], &[0.5, 0.25]],
    };
    lists[usize::from(has_two_axes)]
}

/// A text for the parameter `name` of `function`. Every path is in the temporary folder.
pub fn choose(function: &str, name: &str, choice: usize) -> String {
    let among = |list: &'static str| list.split('|').cycle().nth(choice).unwrap().to_owned();
    let in_folder = |name: String| folder().join(name).to_str().unwrap().to_owned();
    let is = |parts: &str| parts.split('|').any(|part| function.contains(part));
    match name {
        "path" if is("_read_tables") => in_folder(among("laser_path.csv|written/a.csv|rod.txt")),
        "path" if is("_solver_read") => in_folder(among("rod.toml|rod.txt")),
        "path" if is("_read") => in_folder(among("rod.txt|written/a.xml|written/a.g2|written")),
        "path" if is("_save|_load|_checkpoint") => in_folder(among("written/a.chk|written")),
        "path" if is("_draw") => in_folder(among("written/a.svg|written/a")),
        "path" if is("_series") => in_folder(among("written/a.pvd|written/a")),
        "path" => in_folder(format!("{WRITTEN}/{}", among(WRITABLE))),
        "directory" => in_folder(String::new()),
        "content" => format!("{START}{}", PROBLEMS[choice % PROBLEMS.len()]),
        "key" => Options::keys().iter().map(|key| key.name).cycle().nth(choice).unwrap().into(),
        "name" if is("_boundary") => among("value|flux|transfer|ambient|"),
        "name" if is("_problem_set") => {
            among("source|initial|exact|capacity|reaction|diffusivity|diffusivity.xy|velocity.x|")
        }
        "name" if is("_size|_report") => among(
            "unknowns|slabs|steps|cells|levels|marks|rows|entries|bound.upper|bound.identity|\
             bound.goal.lower|error.energy|balance.defect|solution.times|slabs.upper|slabs.error|\
             outputs.a.values|outputs.a.interval|json|outcome|caveats|",
        ),
        "name" | "title" => among("a|f|t|é|"),
        "column" => among("x|y|"),
        "on" => among("all|left|right|top|1|2|2:left|left,right|0:left|,|"),
        "formula" => among("1|x*t|sin(x)+y|step(x-0.3)|1/(x-0.5)|sqrt(-t)|1e300*x|-1|f(t)*a|(|"),
        "interpolation" => among("linear|smooth|step|"),
        "value" => among(
            "a|true|false|auto|direct|multigrid|spline|equilibrated|always|never|identity|error|\
             uniform|global|average|",
        ),
        "quantities" => among("value|gradient,rate|hessian|position,time|improved.value|value,|"),
        "subject" => among(
            "solution|mesh|space_time|space_time_mesh|convergence|slabs|timing|outputs|outputs.a|\
             geometry|",
        ),
        "view" => among("|time=0.5|time=9|min=1,max=1|min=-1e308,max=1e308|cut_x=0.5|time"),
        _ => panic!("there are no texts for the parameter {name}"),
    }
}
