//! What is known of liquidity: a table of bounds, or `lncli querymc`.

use std::io::Read;
use std::ops::RangeInclusive;
use std::string::String;
use std::vec::Vec;
use std::{format, vec};

use gmcp_io::{GraphError, Message, ReadErrorKind, ReadOptions, SideTable, escape};
use hashbrown::HashMap;
use serde::Deserialize;

use super::error::ReadError;
use super::values::{Msat, Sat, Value};
use super::window::Window;
use crate::{ChannelId, Error, Graph, NodeKey, Warning, memory};

const COLUMNS: [&str; 4] = ["channel", "direction", "min_msat", "max_msat"];

/// Bounds by channel and direction.
type Bounds = HashMap<(ChannelId, u8), RangeInclusive<u64>>;

/// Gives `graph` the bounds in a file, and returns what is doubtful in it. After an error in the
/// file, the graph is as it was.
///
/// The file is the output of `lncli querymc`, or a table with the columns `channel`, `direction`,
/// `min_msat` and `max_msat`. A direction is as in [`Hop::direction`](crate::Hop::direction), and
/// an empty bound is unknown.
pub fn read_liquidity(graph: &mut Graph, mut stream: impl Read) -> Result<Vec<Warning>, ReadError> {
    read(graph, &mut stream)
}

fn read(graph: &mut Graph, stream: &mut dyn Read) -> Result<Vec<Warning>, ReadError> {
    let mut bytes = Vec::new();
    gmcp_io::decompress(stream)?.read_to_end(&mut bytes)?;
    // This passes over white space, any byte order mark, and the zeros of UTF-16.
    let (bounds, warnings) = match bytes.iter().find(|byte| byte.is_ascii_graphic()) {
        Some(b'{') => read_mission_control(graph, &bytes)?,
        _ => read_table(graph, bytes).map_err(of_table)?,
    };
    for ((channel, direction), msat) in bounds {
        let stored = graph.set_liquidity(channel, direction, msat);
        stored.map_err(|_| ReadError::OutOfMemory)?;
    }
    Ok(warnings)
}

fn read_table(graph: &Graph, bytes: Vec<u8>) -> Result<(Bounds, Vec<Warning>), gmcp_io::ReadError> {
    let (mut table, columns) = SideTable::from_bytes(bytes, COLUMNS, &ReadOptions::new())?;
    let (mut bounds, mut unknown, mut excessive) = (Bounds::new(), None, None);
    while table.next_row()? {
        let least = table.whole(columns[2])?.unwrap_or(0);
        let most = table.whole(columns[3])?.unwrap_or(u64::MAX);
        let direction = table.whole(columns[1]).ok().flatten().filter(|&it| it <= 1);
        let cell = |column: usize| escape::terminal(table.text(columns[column]));
        let channel: ChannelId = (table.text(columns[0]).trim().parse())
            .map_err(|error: Error| table.error(format!("`{}`: {error}", cell(0))))?;
        let direction = direction.ok_or_else(|| {
            let rule = "it is 0 if payments leave the lesser key, and otherwise 1";
            table.error(format!("the direction is `{}`; {rule}", cell(1)))
        })?;
        if least > most {
            return Err(table.error("min_msat is above max_msat"));
        }
        let earlier = memory::insert(&mut bounds, (channel, direction as u8), least..=most);
        if (earlier.map_err(|_| ReadErrorKind::Graph(GraphError::OutOfMemory))?)
            .is_some_and(|it| it != (least..=most))
        {
            let problem = format!("an earlier row has other bounds for {channel}/{direction}");
            return Err(table.error(problem));
        }
        if !graph.contains(channel) {
            unknown.get_or_insert((channel, 0)).1 += 1;
        } else if graph.capacity(channel).is_some_and(|msat| least > msat) {
            excessive.get_or_insert((channel, 0)).1 += 1;
        }
    }
    let messages = table
        .warnings()
        .into_iter()
        .map(|it| without_remedies(&it.message()));
    let unknown = unknown.map(|(first, rows)| Warning::UnknownBounds { first, rows });
    let excessive = excessive.map(|(first, rows): (_, u64)| {
        format!("min_msat is cut to the capacity in {rows} of the rows, such as that of {first}")
    });
    let warnings = (messages.chain(excessive)).map(|message| Warning::Table { message });
    Ok((bounds, warnings.chain(unknown).collect()))
}

fn of_table(error: gmcp_io::ReadError) -> ReadError {
    match error.kind() {
        ReadErrorKind::Graph(GraphError::OutOfMemory) => ReadError::OutOfMemory,
        _ => ReadError::Table {
            line: error.line().and_then(|line| line.try_into().ok()),
            reason: without_remedies(&error.message()),
        },
    }
}

/// This reader takes no options, so the clauses that recommend one are left out.
fn without_remedies(message: &Message) -> String {
    let marked = message.worded(|_| "\0".into());
    Vec::from_iter(marked.split("; ").filter(|clause| !clause.contains('\0'))).join("; ")
}

#[derive(Deserialize)]
#[serde(expecting = "a pair of nodes")]
struct Pair {
    node_from: Value<NodeKey>,
    node_to: Value<NodeKey>,
    history: History,
}

/// The latest failure and success. A time of 0 means that there was none.
#[derive(Default, Deserialize)]
#[serde(default)]
struct History {
    fail_time: Value<u64>,
    fail_amt_sat: Value<Sat>,
    fail_amt_msat: Value<Msat>,
    success_time: Value<u64>,
    success_amt_sat: Value<Sat>,
    success_amt_msat: Value<Msat>,
}

impl History {
    fn bounds(&self) -> RangeInclusive<u64> {
        let failed = self.fail_amt_msat.0.msat.max(self.fail_amt_sat.0.msat);
        let least = (self.success_amt_msat.0.msat).max(self.success_amt_sat.0.msat);
        let most = match (self.fail_time.0, failed) {
            (0, 0) => u64::MAX,
            // A failure of the amount 0 is one that does not depend on the amount.
            _ => failed.saturating_sub(1),
        };
        match least <= most {
            true => least..=most,
            false if self.success_time.0 > self.fail_time.0 => least..=u64::MAX,
            false => 0..=most,
        }
    }
}

/// lnd learns by pair of nodes, since a node may forward over any of its channels to the next. So
/// a pair's bounds hold for each of those channels.
fn read_mission_control(
    graph: &Graph,
    mut bytes: &[u8],
) -> Result<(Bounds, Vec<Warning>), ReadError> {
    let mut pairs = HashMap::new();
    Window::new(&mut bytes, "`lncli querymc`")?.document(&["pairs"], |name, value| match name {
        "pairs" => value.list(|pair: Pair| {
            let ends = (pair.node_from.0, pair.node_to.0);
            Ok(memory::insert(&mut pairs, ends, pair.history.bounds()).map(drop)?)
        }),
        _ => value.skip(),
    })?;
    let mut bounds = Bounds::new();
    for policy in graph.policies() {
        if let Some(msat) = pairs.get(&(policy.from, policy.to)) {
            let direction = (policy.channel, u8::from(policy.from > policy.to));
            let stored = memory::insert(&mut bounds, direction, msat.clone());
            stored.map_err(|_| ReadError::OutOfMemory)?;
        }
    }
    // Some pairs always miss, since channels close. If all do, the files are of different networks.
    let warnings = match bounds.is_empty() && !pairs.is_empty() {
        true => vec![Warning::UnknownPairs],
        false => Vec::new(),
    };
    Ok((bounds, warnings))
}
