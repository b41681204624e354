//! The name that a user probably meant.

/// The known name nearest to `name`, if at most half of `name` has to change.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lowercase = name.to_ascii_lowercase();
    let (distance, nearest) =
        known.into_iter().map(|known| (edit_distance(&lowercase, known), known)).min()?;
    (2 * distance <= name.len()).then_some(nearest)
}

/// The fewest insertions, deletions and replacements that turn one word into the other.
fn edit_distance(from: &str, to: &str) -> usize {
    let mut row: Vec<usize> = (0..=to.len()).collect();
    for (i, a) in from.bytes().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, b) in to.bytes().enumerate() {
            let best = (diagonal + usize::from(a != b)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[to.len()]
}
