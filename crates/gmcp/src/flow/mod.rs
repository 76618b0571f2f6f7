//! Flows, which may split over many paths.
//!
//! ```
//! use gmcp::{ReadOptions, Router};
//!
//! let table = "from,to,capacity,factor\ndam,lock,10,0.5\nlock,farm,4,0.75\ndam,farm,2,1\n";
//! let router = Router::new(gmcp::io::read_from(table.as_bytes(), &ReadOptions::new())?);
//! assert_eq!(router.flow("dam", "farm")?.flow().delivered(), 5.0);
//!
//! let question = router.flow_question().with_source("dam", 7.0)?;
//! let answer = question.with_target("lock", 1.0)?.with_target("farm", 9.0)?.solve()?;
//! assert_eq!(answer.flow().delivered(), 1.0 + 2.0 + 1.125);
//! # Ok::<(), gmcp::Error>(())
//! ```

mod answer;
mod proof;
mod question;
mod record;

pub use answer::FlowAnswer;
pub use gmcp_flow::{ArcFlow, Bottleneck, Flow, FlowError, Progress, Status};
pub use question::FlowQuestion;
pub use record::FlowRecord;
