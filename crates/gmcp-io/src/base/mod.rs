//! What every layer speaks of: options, errors, warnings, limits and escapes.

pub(crate) mod choices;
pub(crate) mod digits;
pub(crate) mod error;
pub mod escape;
pub mod limits;
pub(crate) mod message;
pub(crate) mod name_error;
pub(crate) mod options;
pub(crate) mod role;
pub(crate) mod warning;
