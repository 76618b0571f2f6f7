//! Has the independent checker judge answers. A solver supplies the labels for each proof, but the
//! checker trusts them no more than it does the answer.

mod lists;
mod route;
#[cfg(test)]
mod tests;
