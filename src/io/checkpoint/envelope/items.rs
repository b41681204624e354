//! A count of the items in CBOR. Decoded, each takes 32 bytes, however short it is in the file.

use crate::{Error, ErrorKind, Result};

/// A list of floats is one item, so this does not limit the size of a mesh.
const MAX_ITEMS: usize = 1 << 25;

/// Refuses content with too many items. Whether it is well formed is left to the decoder.
pub(super) fn check(mut content: &[u8]) -> Result<()> {
    for _ in 0..=MAX_ITEMS {
        let Some(rest) = after_head(content) else { return Ok(()) };
        content = rest;
    }
    let message = format!("the checkpoint has more items than the limit of {MAX_ITEMS}");
    Err(Error::new(ErrorKind::Limit, message))
}

/// What follows the first item's head, and its bytes if it is a string (RFC 8949, section 3).
fn after_head(content: &[u8]) -> Option<&[u8]> {
    let (&first, rest) = content.split_first()?;
    let (argument, rest) = match first & 31 {
        small @ ..24 => (u64::from(small), rest),
        width @ 24..28 => {
            let (bytes, rest) = rest.split_at_checked(1 << (width - 24))?;
            (bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)), rest)
        }
        _ => (0, rest),
    };
    let is_string = matches!(first >> 5, 2 | 3);
    if is_string { rest.get(usize::try_from(argument).ok()?..) } else { Some(rest) }
}
