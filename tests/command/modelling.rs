//! The keys for materials, sides and outputs: what they mean, and what a wrong one is told.

use serde_json::json;

use crate::{last_step, number, solve, solved};

/// Two layers, with the data of `u = t + y + s`, where `s` is `2x` in the first and `x + 1` beyond.
/// The splines hold `u`, so a key that is misread shows as an error.
const LAYERS: &str = "[geometry]
patch = [{ box = [1, 1] }, { box = [1, 1], origin = [1, 0], name = 'coat' }]
[time]
end = 1
[equation]
diffusivity = [[2, 0.5], [0.5, 1]]
velocity = [0, 3]
source = 4
initial = 'y + 2*x'
[[material]]
on = 'coat'
diffusivity = [4.5, 7]
capacity = 2
reaction = 5
source = '8 + 5 * (t + y + x + 1)'
initial = 'y + x + 1'
[[boundary]]
on = '1:left'
flux = -4.5
[[boundary]]
on = '2:right'
transfer = 2
ambient = 't + y + 5'
flux = 0.5
[[boundary]]
on = 'bottom'
value = 't + min(2*x, x + 1)'
[[boundary]]
on = '1:top'
flux = 2
[[boundary]]
on = '2:top'
transfer = 7
ambient = 't + x + 3'
[[output]]
name = 'probe'
point = [1.5, 0.25]
[[output]]
name = 'inside'
mean = 1
[adapt]
max_steps = 0
";

#[test]
fn every_key_means_what_the_manual_says() {
    let report = solved(LAYERS, "bound.bracket=never");
    for (name, expected) in [("probe", 3.75), ("inside", 2.5)] {
        let found = number(&report["outputs"][name]["values"][100]);
        assert!((found - expected).abs() < 1e-8, "{name}: {found}");
    }
    assert!(number(&last_step(&report)["bound"]["parts"]["flux"]) < 1e-7);
    assert!(report.get("insulated").is_none());
}

#[test]
fn sides_without_a_condition_are_insulated_and_listed() {
    let text = "geometry.box = [2, 1]\ntime.end = 1\nboundary = { on = 'left', flux = '6*t' }\n\
                output = { name = 'mean', mean = 'all' }\nadapt.max_steps = 0\n\
                bound.bracket = 'never'";
    let run = solve(text, "--json");
    let report = run.report();
    assert_eq!(report["insulated"], json!(["right", "bottom", "top"]));
    let line = run.err.lines().find(|line| line.starts_with("Insulated")).expect(&run.err);
    assert!(line.contains("right, bottom, top") && !line.contains("left"), "{line}");
    // All the heat that entered is still there.
    assert!((number(&report["outputs"]["mean"]["values"][100]) - 1.5).abs() < 1e-2);
}

#[test]
fn mistakes_are_named_with_their_place() {
    for [old, new, place, cause] in [
        ["on = 'coat'", "on = 'caot'", "line 11: material.on", "coat"],
        ["on = 'coat'", "on = 3", "line 11: material.on", "3"],
        ["on = 'coat'", "", "line 10: material", "\"on\" is missing"],
        ["capacity", "capacty", "line 13: material.capacty", "\"capacity\"?"],
        ["capacity = 2", "capacity = -2", "line 13: material.capacity", "positive"],
        ["[0.5, 1]]", "[0.6, 1]]", "line 6: equation.diffusivity", "symmetric"],
        ["[[2, 0.5]", "[[0.1, 0.5]", "", "not positive"],
        ["[4.5, 7]", "[4.5, 7, 1]", "line 12: material.diffusivity", "a list of 2"],
        ["[4.5, 7]", "[4.5, -7]", "line 12: material.diffusivity", "positive"],
        ["[0, 3]", "3", "line 7: equation.velocity", "one per axis"],
        ["flux = -4.5", "flux = 1\nvalue = 0", "line 19: boundary.flux", "with a value"],
        ["flux = -4.5", "", "line 17: boundary", "\"transfer\" with \"ambient\""],
        ["flux = -4.5", "ambient = 1", "line 17: boundary", "transfer"],
        ["flux = -4.5", "transfer = 1", "line 17: boundary", "ambient"],
        ["transfer = 2", "transfer = -2", "line 22: boundary.transfer", "0 or more"],
        ["'1:left'", "'1:right'", "line 18: boundary.on", "interface"],
        ["'1:top'", "'top'", "line 32: boundary.on", "\"2:top\" already has"],
        ["[1.5, 0.25]", "[2.5, 0.25]", "line 37: output.point", "outside"],
        ["[1.5, 0.25]", "[1.5]", "line 37: output.point", "2"],
        ["point = [1.5, 0.25]", "", "line 35: output", "give one of"],
        ["point = [1.5, 0.25]", "heat_flow = 'rihgt'", "line 37: output.heat_flow", "\"right\"?"],
        ["0.25]", "0.25]\nto = [1, 1]", "line 38: output.to", "a mean only"],
        ["'inside'", "'probe'", "line 40: output", "\"probe\""],
        ["mean = 1", "mean = 1\nfrom = [0, 0]", "line 38: output", "\"to\" is missing"],
        ["mean = 1", "mean = 1\nfrom = [0, 0]\nto = [2, 1]", "line 40: output.mean", "to ≤ 1"],
        ["max_steps = 0", "goal = 'probe'", "line 42: adapt.goal", "mean"],
        ["max_steps = 0", "goal = 'insde'", "line 42: adapt.goal", "insde"],
        ["max_steps = 0", "goal = 'inside'\n[slabs]\ncount = 2", "line 42: adapt.goal", "slab"],
        ["max_steps = 0", "max_steps = 0\n[slabs]\nbreaks = 2", "line 44: slabs.breaks", "2"],
    ] {
        assert!(LAYERS.contains(old), "{old}");
        let run = solve(&LAYERS.replacen(old, new, 1), "--quiet --set adapt.max_steps=0");
        let rest = run.err.split_once(&format!("problem.toml: {place}")).map(|(_, rest)| rest);
        assert!(run.status == 2 && rest.is_some_and(|rest| rest.contains(cause)), "{new}: {run:?}");
    }
}
