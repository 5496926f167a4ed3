use crate::{Result, ensure};

const ESCAPE: u8 = b'\\';

/// Calls `visit` with each label of a path, from the top down.
///
/// A backslash escapes the separator or a backslash, and anywhere else stands for itself. Spaces
/// round a label are dropped, and so are empty labels.
pub fn for_each_label(
    path: &[u8],
    separator: &[u8],
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    ensure!(
        !separator.is_empty() && !separator.contains(&ESCAPE),
        "a separator must not be empty or hold a backslash"
    );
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
                [ESCAPE, ESCAPE, ..] => (1, 1),
                [ESCAPE, after @ ..] if after.starts_with(separator) => (1, separator.len()),
                _ => (0, 1),
            };
            label.extend_from_slice(&rest[skipped..skipped + kept]);
            rest = &rest[skipped + kept..];
        }
    }
}
