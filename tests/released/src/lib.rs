//! A program that uses every public item of every release, so it compiles only while none of them
//! has moved or changed: paths, signatures, fields, variants, and the traits that a type has.
//!
//! `pin.py` writes the modules, one for each set of features. Never edit them.

// The lines are generated, and nothing calls them.
#![allow(warnings, clippy::all)]

#[rustfmt::skip]
mod bare;
#[cfg(feature = "alloc")]
#[rustfmt::skip]
mod with_alloc;
#[cfg(feature = "std")]
#[rustfmt::skip]
mod with_std;
#[cfg(feature = "full")]
#[rustfmt::skip]
mod full;
