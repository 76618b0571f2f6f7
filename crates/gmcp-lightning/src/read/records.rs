//! The shape that all the files share: an object whose members of interest are lists of records.

use std::string::String;

use serde::de::{DeserializeOwned, IgnoredAny};

use super::error::ReadError;
use super::window::Window;
use crate::Error;

/// Why a record that parsed cannot be used.
pub(super) enum Refusal {
    Missing(&'static str),
    Invalid(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Invalid(error)
    }
}

impl Window<'_> {
    /// Has `member` read or skip the value of each member. One of the `required` must be there.
    pub(super) fn document(
        mut self,
        required: &[&str],
        mut member: impl FnMut(&str, &mut Self) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        if self.peek()?.is_none() {
            return Err(self.invalid("the file is empty"));
        }
        let mut has_required = false;
        self.sequence(*b"{}", |window| {
            let name: String = window.value()?;
            has_required |= required.contains(&name.as_str());
            window.expect(b':')?;
            member(&name, window)
        })?;
        if !has_required {
            let names = required.join("` and no `");
            return Err(self.invalid(format_args!("there is no `{names}`")));
        }
        match self.peek()? {
            Some(_) => Err(self.invalid("text follows the JSON")),
            None => Ok(()),
        }
    }

    pub(super) fn list<T: DeserializeOwned>(
        &mut self,
        mut take: impl FnMut(T) -> Result<(), Refusal>,
    ) -> Result<(), ReadError> {
        self.sequence(*b"[]", |window| {
            take(window.value()?).map_err(|refusal| match refusal {
                Refusal::Missing(field) => window.invalid(format_args!("missing field `{field}`")),
                Refusal::Invalid(Error::OutOfMemory) => ReadError::OutOfMemory,
                Refusal::Invalid(error) => window.invalid(error),
            })
        })
    }

    pub(super) fn skip(&mut self) -> Result<(), ReadError> {
        self.value().map(|IgnoredAny| ())
    }

    fn sequence(
        &mut self,
        [open, close]: [u8; 2],
        mut item: impl FnMut(&mut Self) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        self.expect(open)?;
        let mut is_first = true;
        while !self.accept(close)? {
            if !is_first {
                self.expect(b',')?;
            }
            item(self)?;
            is_first = false;
        }
        Ok(())
    }

    fn expect(&mut self, mark: u8) -> Result<(), ReadError> {
        if self.accept(mark)? {
            Ok(())
        } else {
            Err(self.invalid(format_args!("`{}` is missing", char::from(mark))))
        }
    }
}
