use crate::{Result, ensure};

const ESCAPE: u8 = b'\\';

/// How a field's values are read as paths.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PathSyntax {
    pub separator: Vec<u8>,
    /// Whether a value starts with its depth and one further character, as `1/a/b` does.
    pub depth_prefix: bool,
    /// Deeper levels are left out, which changes no count above them.
    pub levels: usize,
}

impl PathSyntax {
    pub fn plain(separator: &[u8]) -> Self {
        Self { separator: separator.to_vec(), depth_prefix: false, levels: usize::MAX }
    }

    pub(super) fn path_of<'v>(&self, value: &'v [u8]) -> &'v [u8] {
        let digits = value.iter().take_while(|byte| byte.is_ascii_digit()).count();
        if !self.depth_prefix || digits == 0 {
            return value;
        }
        let rest = value.get(digits + 1..).unwrap_or_default();
        let is_inside_character = |byte: &&u8| **byte & 0xc0 == 0x80;
        &rest[rest.iter().take_while(is_inside_character).count()..]
    }
}

/// Calls `visit` with each label of a path, from the top down.
///
/// A backslash escapes the separator or a backslash, and anywhere else stands for itself. If the
/// separator has one, nothing is escaped. Spaces round a label are dropped, and so are empty labels.
pub fn for_each_label(
    path: &[u8],
    separator: &[u8],
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    ensure!(!separator.is_empty(), "a separator must not be empty");
    let has_escapes = !separator.contains(&ESCAPE);
    let (mut rest, mut label) = (path, Vec::new());
    loop {
        if rest.is_empty() || rest.starts_with(separator) {
            let start = label.iter().take_while(|&&byte| byte == b' ').count();
            let end = label.iter().rposition(|&byte| byte != b' ').map_or(start, |last| last + 1);
            if start < end {
                visit(&label[start..end])?;
            }
            label.clear();
            match rest.strip_prefix(separator) {
                Some(after) => rest = after,
                None => return Ok(()),
            }
        } else {
            let (skipped, kept) = match rest {
                _ if !has_escapes => (0, 1),
                [ESCAPE, ESCAPE, ..] => (1, 1),
                [ESCAPE, after @ ..] if after.starts_with(separator) => (1, separator.len()),
                _ => (0, 1),
            };
            label.extend_from_slice(&rest[skipped..skipped + kept]);
            rest = &rest[skipped + kept..];
        }
    }
}
