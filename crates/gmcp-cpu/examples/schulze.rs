//! Ranks candidates by the Schulze method, which compares all-pairs widest paths:
//! `cargo run --example schulze --features gmcp-cpu/rayon`.

use gmcp_cpu::{Graph, SolveError, reach_all};

const OPTIONS: [&str; 4] = ["park", "library", "pool", "market"];

/// How many voters cast each ranking, favourite first.
const BALLOTS: [(u32, [u32; 4]); 4] = [
    (8, [0, 1, 2, 3]),
    (7, [1, 2, 3, 0]),
    (6, [2, 3, 0, 1]),
    (4, [3, 0, 1, 2]),
];

fn voters_preferring(one: u32, other: u32) -> f64 {
    let prefers = |ranking: &[u32]| ranking.iter().find(|&&o| o == one || o == other) == Some(&one);
    let ballots = BALLOTS.iter().filter(|(_, ranking)| prefers(ranking));
    ballots.map(|&(voters, _)| f64::from(voters)).sum()
}

fn main() -> Result<(), SolveError> {
    // An arc is a pairwise victory, as wide as the vote for the winner.
    let pairs = (0..4).flat_map(|one| (0..4).map(move |other| (one, other)));
    let victories =
        pairs.filter(|&(one, other)| voters_preferring(one, other) > voters_preferring(other, one));
    let graph = Graph::from_capacities(
        victories.map(|(one, other)| (one, other, voters_preferring(one, other))),
    )?;

    let mut strength = Vec::new();
    let keep_row = |row| {
        strength.push(row);
        Ok::<(), SolveError>(())
    };
    reach_all(
        &graph,
        f64::INFINITY,
        |reach| reach.delivered().to_vec(),
        keep_row,
    )?;

    let defeats = |&one: &usize| {
        (0..4)
            .filter(|&other| strength[other][one] > strength[one][other])
            .count()
    };
    let mut ranking = [0, 1, 2, 3];
    ranking.sort_by_key(defeats);
    println!("{}", ranking.map(|option| OPTIONS[option]).join(" > "));
    Ok(())
}
