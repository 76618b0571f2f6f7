use std::io;
use std::string::String;

/// Why a file could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum ReadError {
    /// The stream failed, or its gzip data is damaged or expands past [`gmcp_io::limits`].
    #[error(transparent)]
    Io(#[from] io::Error),

    /// The text ends before the JSON does.
    #[error("the file is cut short at line {line}")]
    #[non_exhaustive]
    Truncated { line: usize },

    /// The text is not what a node prints. `reason` holds no control characters.
    #[error("line {line}, column {column}: {reason}; expected the output of {expected}")]
    #[non_exhaustive]
    Invalid {
        line: usize,
        column: usize,
        reason: String,
        expected: &'static str,
    },

    /// `listpeers` has stopped listing channels.
    #[error("no peer has a list of channels; give the output of `lightning-cli listpeerchannels`")]
    PeersWithoutChannels,

    /// A table is not valid. `reason` names the line, if there is one.
    #[error("{reason}")]
    #[non_exhaustive]
    Table { line: Option<usize>, reason: String },

    /// What was read does not fit in memory.
    #[error("not enough memory")]
    OutOfMemory,
}
