//! Splits the MATLAB of a case into assignments and the rows of matrices. Nothing is run.

use crate::ReadError;
use crate::limits::{self, MAX_LINE_BYTES};
use crate::text::Text;

/// A part of a case. `field` is `bus` in both `mpc.bus = ...` and `bus = ...`.
pub(super) enum Statement<'a> {
    /// `field = value`
    Value { field: &'a str, value: &'a str },
    /// `field = [`
    Matrix { field: &'a str },
    /// A row of that matrix, with spaces or commas between its cells.
    Row { field: &'a str, cells: &'a str },
    /// `field(...) = ...`
    Change { field: &'a str },
}

/// Calls `visit` with each statement and its line.
pub(super) fn for_each(
    text: &mut Text<'_>,
    mut visit: impl FnMut(Statement<'_>, u64) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    let (mut code, mut matrix, mut comment_depth) = (String::new(), None, 0_u64);
    text.for_each_line(|line, text| {
        match line {
            "%{" => comment_depth += 1,
            "%}" => comment_depth = comment_depth.saturating_sub(1),
            _ if comment_depth == 0 => {
                let line = line.split(['%', '#']).next().unwrap_or_default();
                let continued = line.split_once("...").map(|(start, _)| start);
                code.try_reserve(line.len() + 1)?;
                code.extend([continued.unwrap_or(line), " "]);
                limits::check("bytes in a line", code.len() as u64, MAX_LINE_BYTES)?;
                if continued.is_none() {
                    split(&code, &mut matrix, &mut |it| visit(it, text.line()))?;
                    code.clear();
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    match matrix {
        Some(_) => Err(ReadError::malformed("the case ends inside a matrix").at_line(text.line())),
        None => Ok(()),
    }
}

/// `matrix` is the field whose `[` is open.
fn split(
    code: &str,
    matrix: &mut Option<String>,
    visit: &mut dyn FnMut(Statement<'_>) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    for mut part in code.split(';') {
        if matrix.is_none()
            && let Some((target, value)) = part.split_once('=')
        {
            let (name, is_part) = (
                target.split('(').next().unwrap_or(target),
                target.contains('('),
            );
            let field = name.split_once('.').map_or(name, |(_, field)| field).trim();
            match value.trim_start().strip_prefix('[') {
                _ if is_part => visit(Statement::Change { field })?,
                None => visit(Statement::Value { field, value })?,
                Some(rest) => {
                    visit(Statement::Matrix { field })?;
                    (*matrix, part) = (Some(field.into()), rest);
                }
            }
        }
        if let Some(field) = matrix {
            let closed = part.split_once(']');
            let cells = closed.map_or(part, |(cells, _)| cells);
            if !cells.trim().is_empty() {
                visit(Statement::Row { field, cells })?;
            }
            if let Some((_, rest)) = closed {
                if !rest.trim_matches([' ', '\t', ',']).is_empty() {
                    visit(Statement::Change { field })?;
                }
                *matrix = None;
            }
        }
    }
    Ok(())
}
