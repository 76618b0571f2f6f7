//! Each failure as the exception of its kind.

use std::collections::TryReserveError;
use std::fmt::Display;
use std::io;

use gmcp::cpu::{GraphError, SolveError};
use gmcp::flow::FlowError;
use gmcp::io::{Header, Message, ReadErrorKind, Remedy, WriteError};
use pyo3::exceptions::PyMemoryError;
use pyo3::{PyErr, Python, import_exception};

import_exception!(pygmcp.errors, _EdgeError);
import_exception!(pygmcp.errors, GainCycleError);
import_exception!(pygmcp.errors, InputError);
import_exception!(pygmcp.errors, ReadError);
import_exception!(pygmcp.errors, SearchError);
import_exception!(pygmcp.errors, UnknownNodeError);
import_exception!(pygmcp.errors, VerificationError);

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// An exception that `?` can make of the libraries' errors, without the interpreter's lock.
pub(crate) struct Error(PyErr);

impl Error {
    /// The same kind of error, saying which row of a batch it is about.
    pub(crate) fn in_row(self, py: Python<'_>, row: usize) -> Self {
        let message = format!("row {row}: {}", self.0.value(py));
        Self(PyErr::from_type(self.0.get_type(py), message))
    }
}

/// A message of the readers or writers, with its remedies as keyword arguments.
pub(crate) fn with_keywords(message: &Message) -> String {
    message.worded(|remedy| {
        let (name, value) = remedy.option();
        let value = match remedy {
            Remedy::DefaultEnds => return "them with `gmcp convert --from --to`".into(),
            Remedy::AllowGains | Remedy::Undirected | Remedy::Header(Header::Present) => {
                "True".into()
            }
            Remedy::Header(_) => "False".into(),
            Remedy::Column(..) | Remedy::Default(..) => value.unwrap_or_default(),
            _ => value.map_or(String::new(), |text| format!("'{text}'")),
        };
        format!("{}={value}", name.replace('-', "_"))
    })
}

pub(crate) fn invalid(problem: impl Display) -> Error {
    Error(InputError::new_err(problem.to_string()))
}

pub(crate) fn unverified(problem: impl std::fmt::Debug) -> Error {
    let message = format!("the checker rejects the answer: {problem:?}");
    Error(VerificationError::new_err(message))
}

/// An invalid value on an edge. Python words the message, since only it knows the edge's key.
fn of_edge(edge: usize, role: &'static str, value: f64, rule: &'static str) -> Error {
    Error(_EdgeError::new_err((edge, role, value, rule)))
}

fn out_of_memory() -> Error {
    Error(PyMemoryError::new_err("not enough memory"))
}

/// The `OSError` of `cause`'s kind, such as `FileNotFoundError`.
fn of_system(cause: &io::Error, message: impl Display) -> Error {
    Error(io::Error::new(cause.kind(), message.to_string()).into())
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        error.0
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self(error.into())
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        out_of_memory()
    }
}

impl From<GraphError> for Error {
    fn from(error: GraphError) -> Self {
        gmcp::Error::from(error).into()
    }
}

impl From<gmcp::Error> for Error {
    fn from(error: gmcp::Error) -> Self {
        use gmcp::Error::*;
        let message = error.to_string();
        match error {
            OutOfMemory => out_of_memory(),
            Read(error) => error.into(),
            UnknownNode(error) => Self(UnknownNodeError::new_err(with_keywords(&error.message()))),
            Write(error) => error.into(),
            Rejected { .. } => Self(VerificationError::new_err(message)),
            GainCycle {
                nodes, arcs, gain, ..
            } => Self(GainCycleError::new_err((message, nodes, arcs, gain))),
            Solve(SolveError::Graph(GraphError::InvalidCapacity { index, value, .. })) => {
                of_edge(index, "capacity", value, "it is 0 or more")
            }
            Solve(SolveError::Graph(GraphError::InvalidFactor { index, value, .. })) => {
                of_edge(index, "factor", value, "it is finite and 0 or more")
            }
            Solve(SolveError::Graph(GraphError::UnexpectedGain { index, value, .. })) => of_edge(
                index,
                "factor",
                value,
                "it may exceed 1 only in a network that has gains",
            ),
            Flow(FlowError::Gains { arc, .. }) => of_edge(
                arc.input_index(),
                "factor",
                arc.factor(),
                "a flow cannot have gains",
            ),
            Solve(SolveError::Graph(_) | SolveError::InvalidDemand { .. }) => invalid(message),
            OutOfRange { .. } | Solve(_) | Check(_) | Cancelled => {
                Self(SearchError::new_err(message))
            }
            _ => invalid(message),
        }
    }
}

impl From<gmcp::io::ReadError> for Error {
    fn from(error: gmcp::io::ReadError) -> Self {
        match error.kind() {
            ReadErrorKind::Io(cause) if cause.raw_os_error().is_some() => of_system(cause, &error),
            ReadErrorKind::Graph(GraphError::OutOfMemory) => out_of_memory(),
            _ => Self(ReadError::new_err((
                with_keywords(&error.message()),
                error.line(),
            ))),
        }
    }
}

impl From<WriteError> for Error {
    fn from(error: WriteError) -> Self {
        match &error {
            WriteError::Io { error: cause, .. } => of_system(cause, &error),
            _ => invalid(error),
        }
    }
}

impl From<gmcp_lightning::Error> for Error {
    fn from(error: gmcp_lightning::Error) -> Self {
        use gmcp_lightning::Error::*;
        match error {
            OutOfMemory => out_of_memory(),
            NoAmount => invalid(format_args!("{error}; give one or a budget")),
            RuinousFee { .. } => invalid(format_args!("{error}; max_fee can allow that")),
            SameNode => invalid(format_args!(
                "{error}; for a circular route give out_channel, in_channel or both"
            )),
            ShortFinalCltv { wanted, .. } => invalid(format_args!(
                "final_cltv is below the {wanted} blocks that the invoice asks for"
            )),
            _ => invalid(error),
        }
    }
}

impl From<gmcp_lightning::ReadError> for Error {
    fn from(error: gmcp_lightning::ReadError) -> Self {
        use gmcp_lightning::ReadError::*;
        let line = match error {
            OutOfMemory => return out_of_memory(),
            Truncated { line, .. } | Invalid { line, .. } => Some(line),
            Table { line, .. } => line,
            _ => None,
        };
        Self(ReadError::new_err((error.to_string(), line)))
    }
}
