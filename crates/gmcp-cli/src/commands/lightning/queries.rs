//! `--queries`: a table of questions, answered on all cores.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use gmcp_io::{ReadOptions, SideTable, escape};
use gmcp_lightning::{Error, Graph, Names, NodeKey, Question, Request, Status, ask_all};

use super::messages::named;
use super::rules::Rules;
use crate::input::warn_of_table;
use crate::{Outcome, note};

const COLUMNS: [&str; 4] = ["from", "to", "question", "amount_msat"];

struct Query {
    /// The cells of `COLUMNS`, as they are printed.
    cells: String,
    ends: [NodeKey; 2],
    question: Question,
    max_hops: u32,
    max_cltv: u32,
}

pub(super) fn run(
    path: &Path,
    graph: &Graph,
    names: &Names<'_>,
    request: &Request,
    rules: &Rules,
    is_verified: bool,
    out: &mut dyn Write,
) -> Result<Outcome> {
    let queries = read(path, names, rules)?;
    crate::question::start_threads(0)?;
    let summaries = ask_all(graph, &queries, is_verified, |query| {
        let payment = rules.limit(request.payment(query.ends[0], Some(query.ends[1]))?);
        let payment = payment
            .with_max_hops(query.max_hops)
            .with_max_cltv(query.max_cltv);
        Ok::<_, Error>((payment, query.question))
    })?;

    writeln!(out, "{},answer_msat", COLUMNS.join(","))?;
    let mut is_valid = true;
    for (query, summary) in queries.iter().zip(summaries) {
        let (cells, summary) = (&query.cells, summary?);
        let answer = match (summary.status, summary.violation, query.question) {
            (Status::Optimal, None, Question::Amount(_)) => summary.sent_msat.to_string(),
            (Status::Optimal, None, _) => summary.delivered_msat.to_string(),
            (Status::Impossible, ..) => "none".into(),
            _ => "unknown".into(),
        };
        writeln!(out, "{cells},{answer}")?;
        if let Some(violation) = summary.violation {
            note(format_args!("check: invalid: {cells}: {violation}"));
            is_valid = false;
        }
    }
    if is_verified && is_valid {
        out.flush()?;
        note("check: valid: every route keeps every rule");
    }
    Ok(Outcome::answer_if(is_valid))
}

fn read(path: &Path, names: &Names<'_>, rules: &Rules) -> Result<Vec<Query>> {
    let (mut table, columns) = SideTable::open(path, COLUMNS, &ReadOptions::new())?;
    let numeric = [
        Some(columns[3]),
        table.column("max_hops")?,
        table.column("max_cltv")?,
    ];
    // The command's own output is a valid table of queries, so its last column draws no warning.
    table.column("answer_msat")?;
    let mut queries = Vec::new();
    while table.next_row()? {
        let [amount, hops, blocks] = numeric.map(|it| it.map_or(Ok(None), |it| table.whole(it)));
        let cells = columns.map(|column| table.text(column));
        let query = parse(cells, [amount?, hops?, blocks?], names, rules);
        queries.try_reserve(1)?;
        queries.push(query.map_err(|error| table.error(format!("{error:#}")))?);
    }
    warn_of_table(path, table.warnings());
    Ok(queries)
}

fn parse(
    cells: [&str; 4],
    [amount, max_hops, max_cltv]: [Option<u64>; 3],
    names: &Names<'_>,
    rules: &Rules,
) -> Result<Query> {
    let [from, to, question, _] = cells;
    let ends = [named(from, names.find(from))?, named(to, names.find(to))?];
    ensure!(ends[0] != ends[1], Error::SameNode);
    let question = match (question.to_ascii_lowercase().as_str(), amount) {
        ("least", None | Some(0)) => bail!(Error::ZeroAmount),
        ("least", Some(amount)) => Question::Amount(amount),
        ("most", _) if rules.attempt_cost.is_some() => bail!("--attempt-cost is only for `least`"),
        ("most", budget) => budget.map_or(Question::Max, Question::Budget),
        _ => bail!(
            "the question is `least` or `most`, not `{}`",
            escape::terminal(question)
        ),
    };
    // No route comes near either limit's 32 bits.
    let limit =
        |given: Option<u64>, flag| given.map_or(flag, |it| it.try_into().unwrap_or(u32::MAX));
    Ok(Query {
        cells: cells.map(escape::csv_field).join(","),
        ends,
        question,
        max_hops: limit(max_hops, rules.max_hops),
        max_cltv: limit(max_cltv, rules.max_cltv),
    })
}
