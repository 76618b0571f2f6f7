//! Runs `examples/cortex-m` on QEMU, and checks its answers against the command's.

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use super::toolchain::Cross;
use crate::embedded::{CODE_LIMIT, code_size};
use crate::system::{self, Need, is_on_path};

const STACK_LIMIT: u32 = 1024;

const NEEDS: &[Need] = &[
    Need {
        what: "QEMU for Arm boards",
        debian_package: "qemu-system-arm",
        is_met: |_| is_on_path("qemu-system-arm"),
    },
    system::SIZE,
];

pub(super) fn run(shell: &Shell, setup: bool) -> Result<String> {
    system::require(shell, NEEDS, setup)?;
    let cross = Cross::find(shell, "thumbv7em-none-eabihf", "core", setup)?;
    let printed = {
        let _in_example = shell.push_dir("examples/cortex-m");
        cmd!(shell, "cargo fmt --check").run()?;
        cross.cargo(shell, "run").arg("--release").read()?
    };
    let (answers, stack) = printed
        .split_once("peak stack: ")
        .with_context(|| format!("the program printed:\n{printed}"))?;
    let count = check_answers(shell, answers)?;

    let stack: u32 = stack.trim_end_matches(" bytes").parse()?;
    let program = cross.products().join("release/cortex-m-router");
    let code = code_size(shell, &program)?;
    let sizes = format!("{code} bytes of code and {stack} of stack");
    ensure!(
        code < CODE_LIMIT && stack < STACK_LIMIT,
        "it takes {sizes}, and the limits are {CODE_LIMIT} and {STACK_LIMIT}"
    );
    Ok(format!("Cortex-M4F: {count} right answers, in {sizes}."))
}

/// Each line is `SOURCE to TARGET: DELIVERED`. Returns how many there are.
fn check_answers(shell: &Shell, answers: &str) -> Result<usize> {
    let scratch = shell.create_temp_dir()?;
    let network = scratch.path().join("network.gmcp");
    let gmcp = || cmd!(shell, "cargo run --locked --quiet -p gmcp-cli --");
    let generate = "generate --nodes 300 --degree 4 --seed 1 -o";
    gmcp().args(generate.split(' ')).arg(&network).run()?;
    let convert = "convert -o - --output-format rust-f32";
    let arrays = gmcp().args(convert.split(' ')).arg(&network).read()?;
    ensure!(
        arrays
            == shell
                .read_file("examples/cortex-m/src/network.rs")?
                .trim_end(),
        "network.rs is not what `gmcp {generate} FILE` and `gmcp {convert} FILE` write"
    );

    let (mut queries, mut deliveries) = (String::from("from,to\n"), Vec::new());
    for line in answers.lines() {
        let (ends, delivered) = line.split_once(": ").context("an answer has no colon")?;
        queries += &(ends.replace(" to ", ",") + "\n");
        deliveries.push((line, delivered.parse::<f64>()?));
    }
    let batch = gmcp().args(["batch", "--queries", "-"]).arg(&network);
    let expected = batch.stdin(queries).read()?;
    ensure!(
        !deliveries.is_empty() && expected.lines().count() == 1 + deliveries.len(),
        "the program answered:\n{answers}and the host:\n{expected}"
    );
    for ((line, delivered), row) in deliveries.iter().zip(expected.lines().skip(1)) {
        let best: f64 = row.rsplit(',').next().unwrap_or(row).parse()?;
        // The program computes in f32, and prints six decimals.
        let is_best = (delivered - best).abs() <= 1e-6 + 2e-6 * best;
        ensure!(is_best, "it says {line}, and the best is {best}");
    }
    Ok(deliveries.len())
}
