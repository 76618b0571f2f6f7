use std::collections::TryReserveError;

/// Like `vec![item; count]`, but it fails where that would abort.
pub(crate) fn filled<T: Clone>(count: usize, item: T) -> Result<Vec<T>, TryReserveError> {
    let mut items = Vec::new();
    items.try_reserve_exact(count)?;
    items.resize(count, item);
    Ok(items)
}
