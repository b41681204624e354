//! Numbers in cells, where a point or a comma may mark decimals or thousands.

use crate::{Error, Result};

/// Marks that can only group digits. A plain blank is left out: it may separate cells.
const GROUPERS: [char; 5] = ['\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];

/// The value of a cell that has the given decimal mark, and any other between groups of three.
fn value_with(cell: &str, decimal: char) -> Option<f64> {
    let other = if decimal == '.' { ',' } else { '.' };
    let is_grouper = |c: char| c == other || GROUPERS.contains(&c);
    let (whole, fraction) = cell.split_once(decimal).unwrap_or((cell, ""));
    if !starts_like_number(cell) || fraction.contains(is_grouper) || cell.ends_with(',') {
        return None;
    }
    if whole.contains(is_grouper) {
        let mut groups = whole.trim_start_matches(['+', '-', '−']).split(is_grouper);
        let leads = |group: &str| (1..=3).contains(&group.len()) && !group.starts_with('0');
        let follows = |group: &str| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit());
        if !(groups.next().is_some_and(leads) && groups.all(follows)) {
            return None;
        }
    }
    let plain = cell.chars().filter(|&c| !is_grouper(c)).map(|character| match character {
        'd' | 'D' => 'e',
        '−' => '-',
        ',' => '.',
        _ => character,
    });
    plain.collect::<String>().parse().ok()
}

/// The values with a decimal point, and with a decimal comma.
fn readings(cell: &str) -> [Option<f64>; 2] {
    if cell.contains(['.', ',']) {
        ['.', ','].map(|decimal| value_with(cell, decimal))
    } else {
        [value_with(cell, '.'); 2]
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    value_with(cell, '.').or_else(|| value_with(cell, ',')).is_some()
}

pub(super) fn starts_like_number(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['+', '-', '−']).trim_start_matches(['.', ',']);
    digits.starts_with(|first: char| first.is_ascii_digit())
}

/// What a file shows of its use of points and commas.
pub(super) struct Marks<'a> {
    /// The first cell that needs a decimal point, and the first that needs a decimal comma.
    witnesses: [Option<&'a str>; 2],
    /// Whether a cell has both marks, or one of them twice.
    groups_digits: bool,
    separator: char,
}

impl<'a> Marks<'a> {
    pub fn of(cells: impl Iterator<Item = &'a str>, separator: char) -> Self {
        let mut marks = Self { witnesses: [None; 2], groups_digits: false, separator };
        for cell in cells {
            let [point, comma] = readings(cell).map(|value| value.is_some());
            if point != comma {
                marks.witnesses[usize::from(comma)].get_or_insert(cell);
                marks.groups_digits |= cell.matches(['.', ',']).count() > 1;
            }
        }
        marks
    }

    /// A cell's finite value, if the file leaves no doubt about it.
    pub fn read(&self, cell: &str) -> Result<f64> {
        let refuse = |cause: &str| Err(Error::invalid(format!("\"{cell:.40}\" {cause}")));
        let value = match (readings(cell), self.witnesses) {
            _ if cell.is_empty() => return Err(Error::invalid("the value is missing")),
            ([None, None], _) => return refuse("is not a number"),
            ([Some(_), None], [_, Some(other)]) | ([None, Some(_)], [Some(other), _]) => {
                return refuse(&format!("and \"{other:.40}\" have different decimal marks"));
            }
            ([Some(value), None] | [None, Some(value)], _) => value,
            ([Some(point), Some(comma)], _) if point == comma => point,
            ([Some(point), Some(comma)], _) => match self.has_decimal_comma(cell) {
                Some(true) => comma,
                Some(false) => point,
                None => {
                    let (small, large) =
                        if cell.contains('.') { (point, comma) } else { (comma, point) };
                    return refuse(&format!(
                        "may be {small} or {large}; save the file with commas between cells, \
                         decimal points, and no marks for thousands"
                    ));
                }
            },
        };
        if value.is_finite() { Ok(value) } else { refuse("is too large") }
    }

    /// Decides a cell such as `1,250`. Its mark is for thousands only if other cells prove it.
    fn has_decimal_comma(&self, cell: &str) -> Option<bool> {
        let file_has_comma = match self.witnesses {
            [None, None] => self.separator == ';',
            [Some(_), Some(_)] => return Some(false).filter(|_| cell.contains('.')),
            [_, comma] => comma.is_some(),
        };
        (file_has_comma == cell.contains(',') || self.groups_digits).then_some(file_has_comma)
    }
}
