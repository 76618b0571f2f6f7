use std::fmt;

/// What the independent checker says of an answer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is feasible and nothing is better. For "no route": there is indeed none.
    Optimal,
    /// No route delivers more or sends less, but one that ties with it has fewer arcs.
    #[non_exhaustive]
    Longer {
        /// The arcs of that route.
        hops: usize,
    },
    /// It is feasible, but another route delivers more.
    #[non_exhaustive]
    DeliversLess {
        /// What can be delivered.
        possible: f64,
    },
    /// It is feasible, but as much can arrive for less sent.
    SendsMore,
    /// It says that an amount cannot arrive, but the amount can.
    WronglyRefused,
    /// It rightly says that an amount cannot arrive, but misstates the most that can.
    #[non_exhaustive]
    WrongMost {
        /// The most that it says can arrive.
        stated: f64,
        /// The most that really can.
        possible: f64,
    },
    /// It breaks these rules, each given as one line that is safe for a terminal.
    Infeasible(Vec<String>),
}

impl Verdict {
    /// Whether no route delivers more, or as much for less.
    pub fn is_optimal(&self) -> bool {
        matches!(self, Self::Optimal | Self::Longer { .. })
    }

    /// Whether what the answer states is true, even if there is a better answer.
    pub fn is_feasible(&self) -> bool {
        !matches!(self, Self::Infeasible(_) | Self::WrongMost { .. })
    }
}

/// The reason for the verdict, on one line.
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Optimal => f.write_str("nothing is better"),
            Self::Longer { hops } => write!(f, "a route of only {hops} edge(s) ties with it"),
            Self::DeliversLess { possible } => write!(f, "{possible} can be delivered"),
            Self::SendsMore => f.write_str("as much can be delivered for less sent"),
            Self::WronglyRefused => f.write_str("the amount can be delivered"),
            Self::WrongMost { stated, possible } => {
                write!(f, "the most deliverable is {possible}, not {stated}")
            }
            Self::Infeasible(faults) => f.write_str(&faults.join("; ")),
        }
    }
}
