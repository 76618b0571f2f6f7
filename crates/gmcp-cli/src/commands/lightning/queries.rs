//! `--queries`: a table of questions, answered on all cores.

use std::io::Write;
use std::path::Path;
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use gmcp_io::{ReadOptions, SideTable, escape};
use gmcp_lightning::{Error, Names, NodeKey, Question, Request, Status, ask_all};

use super::messages::named;
use super::rules::Rules;
use crate::{Outcome, note};

const COLUMNS: [&str; 4] = ["from", "to", "question", "amount_msat"];

struct Query {
    /// The cells of `COLUMNS`, as they are printed.
    cells: String,
    ends: [NodeKey; 2],
    question: Question,
    max_hops: Option<u32>,
    max_cltv: Option<u32>,
}

pub(super) fn run(
    path: &Path,
    names: &Names<'_>,
    request: &Request,
    rules: &Rules,
    is_verified: bool,
    out: &mut dyn Write,
) -> Result<Outcome> {
    let queries = read(path, names)?;
    let summaries = ask_all(names.graph(), &queries, is_verified, |query| {
        let payment = rules.limit(request.payment(query.ends[0], Some(query.ends[1]))?);
        let payment = payment
            .with_max_hops(query.max_hops.unwrap_or(rules.max_hops))
            .with_max_cltv(query.max_cltv.unwrap_or(rules.max_cltv));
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

fn read(path: &Path, names: &Names<'_>) -> Result<Vec<Query>> {
    let (mut table, columns) = SideTable::open(path, COLUMNS, &ReadOptions::new())?;
    let limits = [table.column("max_hops")?, table.column("max_cltv")?];
    // The command's own output is a valid table of queries, so its last column draws no warning.
    table.column("answer_msat")?;
    let mut queries = Vec::new();
    while table.next_row()? {
        let cells = columns.map(|column| table.text(column));
        let limits = limits.map(|column| column.map_or("", |column| table.text(column)));
        let query =
            parse(cells, limits, names).map_err(|error| table.error(format!("{error:#}")))?;
        queries.try_reserve(1)?;
        queries.push(query);
    }
    for warning in table.warnings() {
        note(format_args!("warning: {}: {warning}", path.display()));
    }
    Ok(queries)
}

fn parse(cells: [&str; 4], [max_hops, max_cltv]: [&str; 2], names: &Names<'_>) -> Result<Query> {
    let [from, to, question, amount] = cells;
    let ends = [named(from, names.find(from))?, named(to, names.find(to))?];
    ensure!(ends[0] != ends[1], Error::SameNode);
    let question = match (
        question.to_ascii_lowercase().as_str(),
        whole(amount, "amount_msat")?,
    ) {
        ("least", None | Some(0)) => bail!(Error::ZeroAmount),
        ("least", Some(amount)) => Question::Amount(amount),
        ("most", budget) => budget.map_or(Question::Max, Question::Budget),
        _ => bail!(
            "the question is `least` or `most`, not `{}`",
            escape::terminal(question)
        ),
    };
    Ok(Query {
        cells: cells.map(escape::csv_field).join(","),
        ends,
        question,
        max_hops: whole(max_hops, "max_hops")?,
        max_cltv: whole(max_cltv, "max_cltv")?,
    })
}

fn whole<T: FromStr>(cell: &str, column: &str) -> Result<Option<T>> {
    let problem = || {
        format!(
            "{column} is `{}`, not a whole number in range",
            escape::terminal(cell)
        )
    };
    let number = (!cell.is_empty()).then(|| cell.parse().ok().with_context(problem));
    number.transpose()
}
