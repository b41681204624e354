//! From text to a TOML tree that knows where each part was written.

use std::borrow::Cow;

use toml::de::DeTable;
use toml_parser::Source;
use toml_parser::lexer::TokenKind;

use super::numbers::respelled;
use crate::{Error, ErrorKind, Result};

/// The limit on brackets and braces inside one another. A problem file needs four.
const MAX_NESTING: usize = 8;
/// The limit on words, signs and runs of blanks. The parser needs some 100 bytes for each.
const MAX_TOKENS: usize = 4_000_000;

/// The number, from 1, of the line that holds the byte at `offset`.
pub(super) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// The text for [`parse`], if it is within the limits.
pub(super) fn prepared(text: &str) -> Result<Cow<'_, str>> {
    if text.trim().is_empty() {
        return Err(Error::invalid("the file is empty"));
    }
    check_limits(text)?;
    Ok(respelled(text))
}

pub(super) fn parse(text: &str) -> Result<DeTable<'_>> {
    DeTable::parse(text).map(toml::Spanned::into_inner).map_err(|error| explain(text, &error))
}

/// The parser limits brackets and dotted keys each alone, but their depths multiply.
fn check_limits(text: &str) -> Result<()> {
    let mut closers = Vec::new();
    for (count, token) in Source::new(text).lex().enumerate() {
        if count > MAX_TOKENS {
            let message = format!(
                "the file has more words and signs than the limit of {MAX_TOKENS}; put long data \
                 in CSV or geometry files"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        match token.kind() {
            TokenKind::LeftSquareBracket => closers.push(TokenKind::RightSquareBracket),
            TokenKind::LeftCurlyBracket => closers.push(TokenKind::RightCurlyBracket),
            kind => _ = closers.pop_if(|closer| *closer == kind),
        }
        if closers.len() > MAX_NESTING {
            let line = line_at(text, token.span().start());
            let message = format!("line {line}: brackets are nested more than {MAX_NESTING} deep");
            return Err(Error::new(ErrorKind::Limit, message));
        }
    }
    Ok(())
}

/// A syntax error with its line, whose text shows the key.
fn explain(text: &str, error: &toml::de::Error) -> Error {
    let cause = error.message();
    let Some(span) = error.span() else { return Error::invalid(cause) };
    let number = line_at(text, span.start.min(text.trim_end().len()));
    let line = text.lines().nth(number - 1).unwrap_or_default().trim();
    let hint = hint(line).map_or_else(String::new, |hint| format!("; {hint}"));
    Error::invalid(format!("line {number}: {cause}, in `{line:.60}`{hint}"))
}

/// The cure for a habit from other programs that TOML forbids.
fn hint(line: &str) -> Option<&'static str> {
    let code = line.split('#').next().unwrap_or_default();
    let value = code.split_once('=').map_or("", |(_, value)| value.trim());
    let is_number = |text: &str| {
        text.contains(char::is_numeric) && text.parse::<f64>().is_ok_and(f64::is_finite)
    };
    if code.contains(char::REPLACEMENT_CHARACTER) {
        Some("the line is in a legacy code page: save the file as UTF-8")
    } else if code.contains(['“', '”', '„', '‘', '’']) {
        Some("use straight quotes")
    } else if code.contains(['\u{A0}', '\u{200B}', '\u{FEFF}']) {
        Some("the line holds a no-break or zero-width space")
    } else if value.contains(',') && is_number(&value.replace(',', ".")) {
        Some("write a decimal point, or a list in brackets")
    } else if value.starts_with('"') && value.contains('\\') {
        Some("write a path with / or in single quotes")
    } else {
        None
    }
}
