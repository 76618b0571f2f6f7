//! One of an arc's two values, from its cell to a valid number.

use crate::escape::quoted;
use crate::network::Notes;
use crate::values::number::{Numbers, Value};
use crate::{Gains, ReadError, ReadErrorKind, Role, Warning, format_float};

/// Reads the capacities or the factors, and counts those that are missing.
pub(crate) struct Quantity {
    role: Role,
    gains: Gains,
    pub(crate) column: Option<String>,
    pub(crate) in_percent: bool,
    pub(crate) default: Option<f64>,
    missing: u64,
    first_missing_line: u64,
}

impl Quantity {
    pub(crate) fn new(role: Role, default: Option<f64>, gains: Gains) -> Result<Self, ReadError> {
        let quantity = Self {
            role,
            gains,
            column: None,
            in_percent: false,
            default,
            missing: 0,
            first_missing_line: 0,
        };
        if let Some(value) = default
            && !quantity.allows(value)
        {
            let role = quantity.result();
            let flag = format!("--default-{role} {}", format_float(value));
            return Err(refusal(role, value, flag).into());
        }
        Ok(quantity)
    }

    /// What comes out: a loss is read as a factor.
    fn result(&self) -> Role {
        match self.role {
            Role::Loss => Role::Factor,
            role => role,
        }
    }

    #[inline]
    fn allows(&self, value: f64) -> bool {
        let largest = match (self.role, self.gains) {
            (Role::Capacity, _) => f64::INFINITY,
            (_, Gains::Allow) => f64::MAX,
            _ => 1.0,
        };
        (0.0..=largest).contains(&value)
    }

    #[inline(always)]
    pub(crate) fn read(
        &mut self,
        cell: &str,
        numbers: &mut Numbers,
        line: impl Fn() -> u64,
    ) -> Result<f64, ReadError> {
        if cell.is_empty() {
            return Ok(self.fill_in(line));
        }
        let given = numbers.read(cell, self.in_percent);
        let value = match (given.map_err(|error| self.locate(error))?, self.role) {
            (Value::Missing, _) => return Ok(self.fill_in(line)),
            (Value::Percent(_), Role::Capacity) => f64::NAN,
            (Value::Plain(lost) | Value::Percent(lost), Role::Loss) => 1.0 - lost,
            (Value::Plain(value) | Value::Percent(value), _) => value,
        };
        if self.allows(value) {
            Ok(value)
        } else {
            Err(self.locate(refusal(self.role, value, cell.into()).into()))
        }
    }

    /// What [`read`](Self::read) makes of a plain number, if it is valid.
    #[inline(always)]
    pub(crate) fn accept(&self, number: f64) -> Option<f64> {
        let value = match self.role {
            _ if self.column.is_none() => return Some(self.fallback()),
            Role::Loss => 1.0 - number,
            _ => number,
        };
        (!self.in_percent && self.allows(value)).then_some(value)
    }

    fn fill_in(&mut self, line: impl Fn() -> u64) -> f64 {
        if self.missing == 0 {
            self.first_missing_line = line();
        }
        self.missing += 1;
        self.fallback()
    }

    #[inline]
    fn fallback(&self) -> f64 {
        self.default.unwrap_or(match self.role {
            Role::Capacity => f64::INFINITY,
            _ => 1.0,
        })
    }

    #[cold]
    fn locate(&self, error: ReadError) -> ReadError {
        match &self.column {
            Some(column) => error.in_column(column),
            None => error,
        }
    }

    /// Notes where the values came from, and fails if some came from nowhere.
    pub(crate) fn report(
        &self,
        total: u64,
        unused: &[String],
        notes: &mut Notes,
    ) -> Result<(), ReadError> {
        let (role, count) = (self.result(), self.missing);
        let column = self.column.as_deref().map(|name| match self.role {
            Role::Loss => format!("1 - {}", quoted(name)),
            _ => quoted(name),
        });
        let unit = if self.in_percent { " in percent" } else { "" };
        let origin = match (column, self.default.map(format_float)) {
            (Some(column), _) if count == 0 => format!("{column}{unit}"),
            (Some(column), Some(default)) => {
                format!("{column}{unit}, or {default} on {count} link(s)")
            }
            (Some(_), None) => {
                let error = ReadErrorKind::MissingValues { role, count, total };
                return Err(self.locate(error.into()).at_line(self.first_missing_line));
            }
            (None, Some(default)) => format!("{default} on every link"),
            (None, None) => {
                if !unused.is_empty() {
                    let unused = unused.to_vec();
                    notes.warn(Warning::UnusedColumns { role, unused });
                }
                "not given".into()
            }
        };
        let is_capacity = role == Role::Capacity;
        notes.describe(if is_capacity { "capacity" } else { "factor" }, origin);
        Ok(())
    }
}

/// Why `result`, which the file spells as `value`, is not valid.
#[cold]
fn refusal(role: Role, result: f64, value: String) -> ReadErrorKind {
    let rule = match role {
        Role::Capacity => "a capacity is an amount of 0 or more",
        _ if result > 1.0 && result.is_finite() => return ReadErrorKind::UnexpectedGain { value },
        Role::Loss => "a loss is a share from 0 to 1; write a percentage like 5% or 0.05",
        _ => "a factor is finite and 0 or more",
    };
    ReadErrorKind::OutOfRange { value, rule }
}
