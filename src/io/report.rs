//! The report of a run as JSON.

use serde_json::{Value, json};

use crate::adapt::{Bound, Outcome, Report, Step};

/// The report as one JSON object, which `docs/problem-file.md` describes. Numbers are written
/// with all the digits that restore them.
pub fn report_json(report: &Report) -> String {
    let verdict = report.verdict().cloned().unwrap_or_default();
    let object = json!({
        "guaranteed": report.guaranteed(),
        "caveats": Value::from_iter(verdict.caveats.iter().map(ToString::to_string)),
        "assumptions": Value::from_iter(verdict.assumptions.iter().map(ToString::to_string)),
        "outcome": report.outcome.map(Outcome::name),
        "steps": Value::from_iter(report.steps.iter().map(step)),
    });
    format!("{object:#}")
}

fn step(step: &Step) -> Value {
    let mut object = json!({
        "unknowns": step.unknowns,
        "cells": step.cells,
        "levels": step.levels,
        "iterations": step.iterations,
        "bound": bound(&step.bound),
    });
    if let Some(error) = step.error {
        object["error"] = json!({
            "energy": error.energy,
            "gradient": error.gradient,
            "final": error.r#final,
            "operator": error.operator,
        });
    }
    object["seconds"] = json!({
        "assemble": step.seconds.assemble,
        "solve": step.seconds.solve,
        "bound": step.seconds.bound,
        "refine": step.seconds.refine,
    });
    object
}

fn bound(bound: &Bound) -> Value {
    let mut object = json!({
        "upper": bound.upper,
        "lower": bound.lower,
        "majorant": bound.majorant,
        "norm": bound.norm,
        "algebraic": bound.algebraic,
        "parts": {
            "flux": bound.parts.flux,
            "equilibrium": bound.parts.equilibrium,
            "source": bound.parts.source,
            "quadrature": bound.parts.quadrature,
            "initial": bound.parts.initial,
            "boundary": bound.parts.boundary,
        },
    });
    if let Some(identity) = bound.identity {
        object["identity"] = identity.into();
    }
    if let Some(second) = bound.second {
        object["second"] = json!({ "printed": second.printed, "sharp": second.sharp });
    }
    if let Some(improved) = bound.improved {
        object["improved"] = json!({ "unknowns": improved.unknowns, "upper": improved.upper });
    }
    object
}
