use crate::{GenerateError, RandomNetwork};

/// A row of Table 1 in Tayyebi, Rîtan and Deaconu, "Maximum capacity path problem with loss
/// factors": the generator's parameters for one experiment.
///
/// ```
/// let row = gmcp_gen::Table1Row::new(4)?;
/// assert_eq!((row.nodes(), row.instances()), (2000, 1000));
/// assert_eq!(row.network().generate::<f32>(1)?.node_count(), 2000);
/// # Ok::<(), gmcp_gen::GenerateError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Table1Row {
    number: usize,
    nodes: usize,
    instances: usize,
    paths: usize,
    cycles: usize,
    probability: f64,
}

const fn row(
    number: usize,
    nodes: usize,
    instances: usize,
    paths: usize,
    cycles: usize,
    probability: f64,
) -> Table1Row {
    Table1Row {
        number,
        nodes,
        instances,
        paths,
        cycles,
        probability,
    }
}

impl Table1Row {
    /// Rows 1 to 15.
    pub const ALL: [Self; 15] = [
        row(1, 1_000, 10_000, 500, 100, 0.5),
        row(2, 1_000, 10_000, 500, 100, 0.7),
        row(3, 1_000, 10_000, 500, 100, 0.9),
        row(4, 2_000, 1_000, 1_000, 100, 0.1),
        row(5, 2_000, 1_000, 1_000, 250, 0.15),
        row(6, 2_000, 1_000, 1_000, 500, 0.6),
        row(7, 5_000, 100, 2_500, 1_000, 0.1),
        row(8, 5_000, 100, 2_500, 1_000, 0.2),
        row(9, 5_000, 100, 2_500, 1_000, 0.3),
        row(10, 10_000, 5, 5_000, 2_500, 0.15),
        row(11, 10_000, 5, 5_000, 2_500, 0.3),
        row(12, 10_000, 5, 5_000, 2_500, 0.5),
        row(13, 15_000, 3, 7_500, 1_000, 0.15),
        row(14, 20_000, 2, 7_500, 1_000, 0.15),
        row(15, 25_000, 1, 8_000, 1_500, 0.15),
    ];

    /// The row with this number, from 1 to 15.
    pub fn new(number: usize) -> Result<Self, GenerateError> {
        let found = Self::ALL.into_iter().find(|row| row.number == number);
        found.ok_or(GenerateError::UnknownRow { number })
    }

    /// The row's number, which is also its number in Table 2.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// How many networks the paper solves for this row.
    pub fn instances(&self) -> usize {
        self.instances
    }

    /// The number of paths.
    pub fn paths(&self) -> usize {
        self.paths
    }

    /// The number of cycles.
    pub fn cycles(&self) -> usize {
        self.cycles
    }

    /// The Erdős–Rényi probability.
    pub fn probability(&self) -> f64 {
        self.probability
    }

    /// The row's network, with the default distributions and no cap on lengths.
    pub fn network(&self) -> RandomNetwork {
        RandomNetwork::new(self.nodes)
            .with_paths(self.paths)
            .with_cycles(self.cycles)
            .with_probability(self.probability)
    }
}
