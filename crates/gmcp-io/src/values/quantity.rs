//! One of an arc's two values, from its cell to a valid number.

use super::columns::share_unit;
use super::number::{Cell, Numbers, Value};
use super::unit::Unit;
use crate::escape::quoted;
use crate::network::Notes;
use crate::{Gains, ReadError, ReadErrorKind, Remedy, Role, Warning, format_float};

/// Reads the capacities or the factors, and counts those that are missing.
pub(crate) struct Quantity {
    role: Role,
    gains: Gains,
    pub(crate) column: Option<String>,
    pub(crate) unit: Unit,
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
            unit: Unit::Plain,
            default,
            missing: 0,
            first_missing_line: 0,
        };
        if let Some(value) = default
            && !quantity.allows(value)
        {
            let option = Remedy::Default(role, Some(value));
            let error = ReadError::from(refusal(role, value, option.flag()));
            return Err(error.mentioning(&[option, Remedy::AllowGains]));
        }
        Ok(quantity)
    }

    pub(crate) fn set_column(
        &mut self,
        name: Option<&str>,
        is_loss: bool,
    ) -> Result<(), ReadError> {
        self.column = name.map(str::to_owned);
        if self.role != Role::Capacity {
            self.role = if is_loss { Role::Loss } else { Role::Factor };
            self.unit = name.map_or(Ok(Unit::Plain), |name| share_unit(name, is_loss))?;
        }
        Ok(())
    }

    pub(crate) fn is_loss(&self) -> bool {
        self.role == Role::Loss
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
        cell: Cell<'_>,
        numbers: &mut Numbers,
        line: impl Fn() -> u64,
    ) -> Result<f64, ReadError> {
        Ok((self.read_given(cell, numbers)?).unwrap_or_else(|| self.fill_in(line)))
    }

    /// `None` for a value that is missing.
    #[inline(always)]
    pub(crate) fn read_given(
        &self,
        cell: Cell<'_>,
        numbers: &mut Numbers,
    ) -> Result<Option<f64>, ReadError> {
        if cell.text.is_empty() {
            return Ok(None);
        }
        let given = numbers.read(cell, self.unit.places());
        let value = match (given.map_err(|error| self.locate(error))?, self.role) {
            (Value::Missing, _) => return Ok(None),
            (Value::Share(_), Role::Capacity) => f64::NAN,
            (Value::Plain(level), role) if self.unit == Unit::Decibels => {
                10_f64.powf(if role == Role::Loss { -level } else { level } / 10.0)
            }
            (Value::Plain(lost) | Value::Share(lost), Role::Loss) => 1.0 - lost,
            (Value::Plain(value) | Value::Share(value), _) => value,
        };
        if self.allows(value) {
            Ok(Some(value))
        } else {
            Err(self.locate(refusal(self.role, value, cell.text.into()).into()))
        }
    }

    /// Reads a value that takes the place of all that were missing so far.
    pub(crate) fn read_for_missing(
        &mut self,
        cell: Cell<'_>,
        numbers: &mut Numbers,
    ) -> Result<Option<f64>, ReadError> {
        let value = self.read_given(cell, numbers)?;
        if value.is_some() {
            self.missing = 0;
        }
        Ok(value)
    }

    /// What [`read`](Self::read) makes of a plain number, if it is valid.
    #[inline(always)]
    pub(crate) fn accept(&self, number: f64) -> Option<f64> {
        let value = match self.role {
            _ if self.column.is_none() => return Some(self.fallback()),
            Role::Loss => 1.0 - number,
            _ => number,
        };
        (self.unit == Unit::Plain && self.allows(value)).then_some(value)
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

    /// The column, and how it is read.
    pub(crate) fn origin(&self) -> Option<String> {
        let (name, unit) = (quoted(self.column.as_deref()?), self.unit.phrase());
        Some(match (self.role, self.unit) {
            (Role::Loss, Unit::Decibels) => format!("the loss {name}{unit}"),
            (Role::Loss, _) => format!("1 - {name}{unit}"),
            _ => format!("{name}{unit}"),
        })
    }

    /// Describes where the values came from. Fails if some are missing and there is no default.
    pub(crate) fn report(
        &self,
        total: u64,
        unused: &[String],
        notes: &mut Notes,
    ) -> Result<(), ReadError> {
        let (role, label) = match self.role {
            Role::Capacity => (Role::Capacity, "capacity"),
            // Reading has turned a loss into a factor.
            _ => (Role::Factor, "factor"),
        };
        let count = self.missing;
        let origin = match (self.origin(), self.default.map(format_float)) {
            (Some(column), _) if count == 0 => column,
            (Some(column), Some(default)) => {
                format!("{column}, or {default} on {count} link(s)")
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
        notes.describe(label, origin);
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
