//! `--queries`: a table of questions, answered on all cores.

use std::io::Write;
use std::path::Path;
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use gmcp_io::{ReadOptions, SideTable, escape};
use gmcp_lightning::{
    Error, Graph, Names, NodeKey, Payment, Question, Router, Status, Violation, verify,
};
use rayon::prelude::*;

use super::{Args, find};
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

#[derive(Clone, Copy)]
enum Reply {
    Msat(u64),
    None,
    Unknown,
    Invalid(Violation),
}

pub(super) fn run(args: &Args, path: &Path, graph: &Graph, out: &mut dyn Write) -> Result<Outcome> {
    let names = Names::new(graph)?;
    let avoided = (args.rules).avoided(|name| find(&names, name), |id| graph.contains(id))?;
    let queries = read(path, &names)?;
    let reply = |router: &mut Router, query: &Query| {
        let mut payment = args
            .rules
            .apply(Payment::new(query.ends[0], query.ends[1]), &avoided);
        if let Some(hops) = query.max_hops {
            payment = payment.with_max_hops(hops);
        }
        if let Some(blocks) = query.max_cltv {
            payment = payment.with_max_cltv(blocks);
        }
        let answer = router.ask(graph, &payment, query.question)?;
        if let Some(route) = answer.route().filter(|_| args.verify)
            && let Err(violation) = verify(graph, &payment, query.question, route)
        {
            return Ok(Reply::Invalid(violation));
        }
        Ok::<_, Error>(match (answer.status(), answer.route(), query.question) {
            (Status::Optimal, Some(route), Question::Amount(_)) => Reply::Msat(route.sent_msat()),
            (Status::Optimal, Some(route), _) => Reply::Msat(route.delivered_msat()),
            (Status::Impossible, ..) => Reply::None,
            _ => Reply::Unknown,
        })
    };
    let mut replies = Vec::new();
    replies.try_reserve_exact(queries.len())?;
    (queries.par_iter().map_init(Router::new, reply)).collect_into_vec(&mut replies);

    writeln!(out, "{},answer_msat", COLUMNS.join(","))?;
    let mut is_valid = true;
    for (Query { cells, .. }, reply) in queries.iter().zip(replies) {
        match reply? {
            Reply::Msat(msat) => writeln!(out, "{cells},{msat}")?,
            Reply::None => writeln!(out, "{cells},none")?,
            Reply::Unknown => writeln!(out, "{cells},unknown")?,
            Reply::Invalid(violation) => {
                writeln!(out, "{cells},unknown")?;
                note(format_args!("check: invalid: {cells}: {violation}"));
                is_valid = false;
            }
        }
    }
    if args.verify && is_valid {
        out.flush()?;
        note("check: valid: every route keeps every rule");
    }
    Ok(Outcome::answer_if(is_valid))
}

fn read(path: &Path, names: &Names<'_>) -> Result<Vec<Query>> {
    let (mut table, columns) = SideTable::open(path, COLUMNS, &ReadOptions::new())?;
    let limits = [table.column("max_hops")?, table.column("max_cltv")?];
    // So that the output can be asked again.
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
    let ends = [find(names, from)?, find(names, to)?];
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
