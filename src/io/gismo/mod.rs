//! The XML format of G+Smo.

mod hierarchical;
mod labels;
mod levels;
mod solution;
mod write;

use roxmltree::{Document, Node};

use super::net::Net;
use super::text::{parse_counts, parse_numbers};
use crate::geometry::{Labels, Patch};
use crate::{Error, ErrorKind, Result};

pub use solution::write_gismo;
pub(super) use write::write;

/// The limit on nested elements. The parser recurses, and a geometry needs six levels.
const MAX_DEPTH: usize = 64;

/// The patches that the file's first `MultiPatch` lists or, without one, all its geometries.
pub(super) fn read(text: &str) -> Result<(Vec<Patch>, Labels)> {
    let text = without_remarks(text);
    check_depth(&text)?;
    let document = Document::parse(&text).map_err(|error| {
        let line = match error {
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
                text.lines().count()
            }
            _ => error.pos().row as usize,
        };
        Error::invalid(format!("line {line}: the XML cannot be read: {error}"))
    })?;
    let named = |name| document.descendants().filter(move |node| node.has_tag_name(name));
    let is_top = |node: &Node| node.ancestors().filter(Node::is_element).count() <= 2;
    let mut geometries: Vec<Node> = named("Geometry").filter(is_top).collect();
    if geometries.is_empty() {
        return Err(Error::invalid("the XML has no <Geometry> under its root, as G+Smo files do"));
    }
    let multi_patch = named("MultiPatch").find(is_top);
    if let Some(multi_patch) = multi_patch {
        geometries = listed(child(multi_patch, "patches")?, &geometries)?;
    }
    let patches: Vec<Patch> = geometries.iter().copied().map(patch).collect::<Result<_>>()?;
    let labels = match (multi_patch, patches.first()) {
        (Some(element), Some(first)) => labels::read(element, &geometries, first.dimension())?,
        _ => Labels::default(),
    };
    Ok((patches, labels))
}

/// The text with blanks for its comments and declarations, so that lines keep their numbers.
/// G+Smo accepts what XML forbids there: `--` in a comment, and late or repeated `<?xml … ?>`.
fn without_remarks(text: &str) -> String {
    let (mut kept, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find('<') {
        kept.push_str(&rest[..start]);
        rest = &rest[start..];
        let kinds = [("<!--", "-->", true), ("<?", "?>", true), ("<![CDATA[", "]]>", false)];
        let kind = kinds.into_iter().find(|(open, ..)| rest.starts_with(open));
        let (open, close, is_remark) = kind.unwrap_or(("<", "", false));
        let Some((_, after)) = rest[open.len()..].split_once(close) else { break };
        let blank = |c| if is_remark && c != '\n' { ' ' } else { c };
        kept.extend(rest[..rest.len() - after.len()].chars().map(blank));
        rest = after;
    }
    kept + rest
}

fn check_depth(text: &str) -> Result<()> {
    let (mut rest, mut depth) = (text, 0usize);
    while let Some((_, tag)) = rest.split_once('<') {
        if tag.starts_with("![CDATA[") {
            rest = tag.split_once("]]>").map_or("", |(_, after)| after);
            continue;
        }
        let mut quote = None;
        let is_end = |c: char| {
            match quote {
                None if c == '"' || c == '\'' => quote = Some(c),
                Some(open) if c == open => quote = None,
                _ => {}
            }
            quote.is_none() && c == '>'
        };
        let Some((inside, after)) = tag.split_once(is_end) else { break };
        if inside.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !inside.ends_with('/') {
            depth += 1;
        }
        if depth > MAX_DEPTH {
            let line = text[..text.len() - tag.len()].lines().count();
            let message =
                format!("line {line}: elements nest deeper than the limit of {MAX_DEPTH}");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        rest = after;
    }
    Ok(())
}

/// The geometries whose ids a `<patches>` element gives.
fn listed<'a>(list: Node, geometries: &[Node<'a, 'a>]) -> Result<Vec<Node<'a, 'a>>> {
    // Reversed, so that the first of two equal ids wins.
    let mut by_id: rustc_hash::FxHashMap<_, _> =
        geometries.iter().rev().filter_map(|node| Some((id(node)?, *node))).collect();
    let take = |id: usize| {
        let missing = || format!("no <Geometry> has the id {id}, or it is listed twice");
        by_id.remove(&id).ok_or_else(|| at(list, Error::invalid(missing())))
    };
    match (attribute(list, "type")?, &values(list, parse_counts)?[..]) {
        ("id_range", &[first, last]) => (first..=last).map(take).collect(),
        ("id_index", ids) => ids.iter().copied().map(take).collect(),
        _ => {
            Err(at(list, Error::invalid("<patches> needs an id_range of two ids, or an id_index")))
        }
    }
}

fn id(geometry: &Node) -> Option<usize> {
    geometry.attribute("id")?.trim().parse().ok()
}

fn patch(geometry: Node) -> Result<Patch> {
    let (kind, dimension) = kind(geometry)?;
    if let Ok(transform) = child(geometry, "transform") {
        return Err(unsupported(transform, "<transform> is not read; apply it to the coefs"));
    }
    let net = match kind {
        "THBSpline" | "HBSpline" => hierarchical::net(geometry, dimension, kind == "THBSpline")?,
        _ => tensor_product(geometry, dimension, kind.ends_with("Nurbs"))?,
    };
    let knots: Vec<&[f64]> = net.knots.iter().map(Vec::as_slice).collect();
    Patch::new(&net.degrees, &knots, &net.points, net.weights.as_deref())
        .map_err(|error| at(geometry, error))
}

/// A geometry's type without its number of axes, and that number.
fn kind<'a>(geometry: Node<'a, 'a>) -> Result<(&'a str, usize)> {
    let name = attribute(geometry, "type")?;
    let kind = name.trim_end_matches(|c: char| c.is_ascii_digit());
    match (kind, name[kind.len()..].parse().ok()) {
        ("BSpline" | "Nurbs", None) => Ok((kind, 1)),
        ("TensorBSpline" | "TensorNurbs" | "THBSpline" | "HBSpline", Some(axes @ 1..=3)) => {
            Ok((kind, axes))
        }
        _ => {
            let known = "BSpline, Nurbs, and TensorBSpline, TensorNurbs, THBSpline and HBSpline \
                         with 1 to 3 axes";
            Err(unsupported(geometry, format!("the type \"{name:.40}\" is not read, only {known}")))
        }
    }
}

fn tensor_product(geometry: Node, dimension: usize, is_rational: bool) -> Result<Net> {
    let (basis, coefs) = (child(geometry, "Basis")?, child(geometry, "coefs")?);
    let numbers = values(coefs, parse_numbers)?;
    let (degrees, knots) = axes(basis, dimension, numbers.len())?;
    let counts = degrees.iter().zip(&knots).map(|(p, knots)| knots.len().saturating_sub(p + 1));
    let (count, coordinates) = (counts.fold(1, usize::saturating_mul), whole(coefs, "geoDim")?);
    if count > 0 && numbers.len() != count.saturating_mul(coordinates) {
        let message = format!(
            "the knots and geoDim call for {count} control points of {coordinates} coordinates, \
             but <coefs> has {} numbers",
            numbers.len()
        );
        return Err(at(coefs, Error::invalid(message)));
    }
    let points = if count > 0 { control_points(coefs, numbers, coordinates) } else { numbers };
    let weights =
        is_rational.then(|| values(child(basis, "weights")?, parse_numbers)).transpose()?;
    Ok(Net { degrees, knots, coordinates, points, weights })
}

/// The `numbers` of a `<coefs>` element, point after point.
fn control_points(coefs: Node, numbers: Vec<f64>, coordinates: usize) -> Vec<f64> {
    if coefs.attribute("order") != Some("coordinates") {
        return numbers;
    }
    let place = |k: usize| k % coordinates * (numbers.len() / coordinates) + k / coordinates;
    (0..numbers.len()).map(|k| numbers[place(k)]).collect()
}

/// The degrees and the knots of a tensor-product basis. As in G+Smo, the order in the file gives
/// the axes, whatever their `index` says.
fn axes(basis: Node, dimension: usize, most: usize) -> Result<(Vec<usize>, Vec<Vec<f64>>)> {
    let vectors: Vec<Node> = basis.descendants().filter(|n| n.has_tag_name("KnotVector")).collect();
    if vectors.len() != dimension {
        let message = format!("expected {dimension} <KnotVector>, found {}", vectors.len());
        return Err(at(basis, Error::invalid(message)));
    }
    vectors.into_iter().map(|vector| knot_vector(vector, most)).collect()
}

/// The degree and the knots of an axis, which cannot have more than `most` functions.
fn knot_vector(vector: Node, most: usize) -> Result<(usize, Vec<f64>)> {
    let degree = whole(vector, "degree")?;
    if vector.attribute("periodic").is_some_and(|value| value.trim() != "0") {
        return Err(unsupported(vector, "periodic knot vectors are not read"));
    }
    if vector.attribute("mode") != Some("uniform") {
        return Ok((degree, values(vector, parse_numbers)?));
    }
    let count = whole(vector, "csize")?;
    if count <= degree || count > most {
        let message = format!("csize {count} does not fit degree {degree} and {most} coefs");
        return Err(at(vector, Error::invalid(message)));
    }
    Ok((degree, (0..=count + degree).map(|k| k.clamp(degree, count) as f64).collect()))
}

/// The numbers in an element.
fn values<T>(element: Node, parse: fn(&str) -> Result<Vec<T>>) -> Result<Vec<T>> {
    if let Some(format) = element.attribute("format").filter(|f| !f.eq_ignore_ascii_case("ascii")) {
        let message = format!("numbers in the format \"{format:.40}\" are not read, only ascii");
        return Err(unsupported(element, message));
    }
    let mut values = Vec::new();
    for text in element.children().filter(Node::is_text) {
        for (below, content) in text.text().unwrap_or_default().lines().enumerate() {
            let place = |error: Error| error.at(format_args!("line {}", line(text) + below));
            values.extend(parse(content).map_err(place)?);
        }
    }
    Ok(values)
}

fn child<'a>(parent: Node<'a, 'a>, name: &str) -> Result<Node<'a, 'a>> {
    let missing = || Error::invalid(format!("<{}> has no <{name}>", parent.tag_name().name()));
    parent.children().find(|node| node.has_tag_name(name)).ok_or_else(|| at(parent, missing()))
}

fn attribute<'a>(element: Node<'a, 'a>, name: &str) -> Result<&'a str> {
    let missing = || format!("<{}> has no attribute {name}", element.tag_name().name());
    element.attribute(name).map(str::trim).ok_or_else(|| at(element, Error::invalid(missing())))
}

fn whole(element: Node, name: &str) -> Result<usize> {
    let text = attribute(element, name)?;
    match parse_counts(text).as_deref() {
        Ok(&[value]) => Ok(value),
        _ => {
            Err(at(element, Error::invalid(format!("{name} \"{text:.40}\" is not a whole number"))))
        }
    }
}

fn line(node: Node) -> usize {
    node.document().text_pos_at(node.range().start).row as usize
}

fn at(node: Node, error: Error) -> Error {
    error.at(format_args!("line {}", line(node)))
}

fn unsupported(node: Node, message: impl Into<String>) -> Error {
    at(node, Error::new(ErrorKind::Unsupported, message))
}
