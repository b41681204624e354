//! The outputs of a run as CSV.

use crate::Report;

/// The report's outputs, with a column `t`, then one per output, and a row per recorded time. A
/// cell is empty where a moving domain has left its point.
pub fn histories_csv(report: &Report) -> String {
    let names = report.outputs.iter().map(|output| format!(",{}", text_cell(&output.name)));
    let mut text = format!("t{}\n", names.collect::<String>());
    for (row, time) in report.outputs.iter().take(1).flat_map(|first| &first.times).enumerate() {
        text += &format!("{time:?}");
        for output in &report.outputs {
            text.push(',');
            let value = output.values.get(row).filter(|value| value.is_finite());
            text.extend(value.map(|value| format!("{value:?}")));
        }
        text.push('\n');
    }
    text
}

/// A cell that a spreadsheet takes for text, and never for a formula.
fn text_cell(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    match guard.is_empty() && !text.contains([',', ';', '"']) {
        true => text.to_owned(),
        false => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
    }
}
