use crate::{
    Column, DecimalMark, Delimiter, Direction, Encoding, Format, Gains, Header, LinkEnds, Role,
};

/// How to read a network. Whatever is not set is detected from the file.
///
/// The column options also choose among the edge attributes of the formats that have them.
///
/// ```
/// use gmcp_io::{Direction, ReadOptions};
///
/// let options = ReadOptions::new()
///     .with_direction(Direction::Undirected)
///     .with_capacity_column("MW")
///     .with_loss_column(4);
/// let network = gmcp_io::read_from(&b"from,to,MW,lost\na,b,80,25%\n"[..], &options)?;
/// assert_eq!(network.graph().view().factors(), [0.75, 0.75]);
/// # Ok::<(), gmcp_io::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(crate) gains: Gains,
    pub(crate) undirected: bool,
    /// The column that is chosen for each of [`Role::ALL`].
    columns: [Option<Column>; Role::ALL.len()],
    pub(crate) default_capacity: Option<f64>,
    pub(crate) default_factor: Option<f64>,
    pub(crate) format: Option<Format>,
    pub(crate) delimiter: Option<Delimiter>,
    pub(crate) decimal_mark: Option<DecimalMark>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) header: Option<Header>,
    pub(crate) node_names: Option<String>,
    pub(crate) link_ends: Option<LinkEnds>,
    pub(crate) sheet: Option<String>,
}

impl ReadOptions {
    /// Options that detect everything, keep directions as given and refuse gains.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says whether factors may exceed 1.
    pub fn with_gains(mut self, gains: Gains) -> Self {
        self.gains = gains;
        self
    }

    /// Says whether every link can be used both ways.
    pub fn with_direction(mut self, direction: Direction) -> Self {
        self.undirected = direction == Direction::Undirected;
        self
    }

    /// Chooses the column of the nodes that arcs leave.
    pub fn with_from_column(self, column: impl Into<Column>) -> Self {
        self.choose(Role::From, column.into())
    }

    /// Chooses the column of the nodes that arcs enter.
    pub fn with_to_column(self, column: impl Into<Column>) -> Self {
        self.choose(Role::To, column.into())
    }

    /// Chooses the column of capacities.
    pub fn with_capacity_column(self, column: impl Into<Column>) -> Self {
        self.choose(Role::Capacity, column.into())
    }

    /// Chooses the column of the shares that arrive. It replaces any loss column.
    pub fn with_factor_column(self, column: impl Into<Column>) -> Self {
        self.choose(Role::Factor, column.into())
    }

    /// Chooses the column of the shares that are lost. It replaces any factor column.
    pub fn with_loss_column(self, column: impl Into<Column>) -> Self {
        self.choose(Role::Loss, column.into())
    }

    /// Chooses the column of capacities for the way back. A link that has one goes both ways.
    pub fn with_reverse_capacity_column(self, column: impl Into<Column>) -> Self {
        self.choose(Role::ReverseCapacity, column.into())
    }

    /// Chooses the column of factors for the way back. It replaces any reverse loss column.
    pub fn with_reverse_factor_column(self, column: impl Into<Column>) -> Self {
        self.choose(Role::ReverseFactor, column.into())
    }

    /// Chooses the column of losses for the way back. It replaces any reverse factor column.
    pub fn with_reverse_loss_column(self, column: impl Into<Column>) -> Self {
        self.choose(Role::ReverseLoss, column.into())
    }

    /// Gives the capacity of the arcs that have none.
    pub fn with_default_capacity(mut self, capacity: f64) -> Self {
        self.default_capacity = Some(capacity);
        self
    }

    /// Gives the factor of the arcs that have neither a factor nor a loss.
    pub fn with_default_factor(mut self, factor: f64) -> Self {
        self.default_factor = Some(factor);
        self
    }

    /// Sets the format, whatever the content and the extension suggest.
    pub fn with_format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Sets what separates the cells of a table.
    pub fn with_delimiter(mut self, delimiter: Delimiter) -> Self {
        self.delimiter = Some(delimiter);
        self
    }

    /// Sets the decimal mark, which settles what `1,000` means.
    pub fn with_decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.decimal_mark = Some(mark);
        self
    }

    /// Sets the encoding of a file that has no byte-order mark.
    pub fn with_encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// Says whether a table has a row of column names.
    pub fn with_header(mut self, header: Header) -> Self {
        self.header = Some(header);
        self
    }

    /// Calls the nodes of GraphML, GML and JSON by this attribute, or with `id` by their ids.
    /// Nodes that share a value get their ids after it, as in `Bern#7`.
    pub fn with_node_names(mut self, attribute: impl Into<String>) -> Self {
        self.node_names = Some(attribute.into());
        self
    }

    /// Says how the links of a JSON file refer to their nodes.
    pub fn with_link_ends(mut self, ends: LinkEnds) -> Self {
        self.link_ends = Some(ends);
        self
    }

    /// Chooses a workbook's sheet by its name.
    pub fn with_sheet(mut self, name: impl Into<String>) -> Self {
        self.sheet = Some(name.into());
        self
    }

    /// Options under which a row with these names is recognised as a header.
    pub(crate) fn expecting(names: &[&str]) -> Self {
        let columns = Role::ALL.into_iter().zip(names).take(4);
        columns.fold(Self::new(), |options, (role, &name)| {
            options.choose(role, name.into())
        })
    }

    /// A factor and a loss say the same thing, so choosing one drops the other.
    fn choose(mut self, role: Role, column: Column) -> Self {
        let dropped = match role {
            Role::Factor => Role::Loss,
            Role::Loss => Role::Factor,
            Role::ReverseFactor => Role::ReverseLoss,
            Role::ReverseLoss => Role::ReverseFactor,
            _ => role,
        };
        self.columns[dropped as usize] = None;
        self.columns[role as usize] = Some(column);
        self
    }

    pub(crate) fn column(&self, role: Role) -> Option<&Column> {
        self.columns[role as usize].as_ref()
    }

    /// The role of the column that the factors of the way back come from.
    pub(crate) fn reverse_share_role(&self) -> Role {
        match self.column(Role::ReverseLoss) {
            Some(_) => Role::ReverseLoss,
            None => Role::ReverseFactor,
        }
    }

    /// The role of the column that factors come from.
    pub(crate) fn share_role(&self) -> Role {
        match self.column(Role::Loss) {
            Some(_) => Role::Loss,
            None => Role::Factor,
        }
    }
}
