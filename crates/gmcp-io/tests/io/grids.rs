//! The tables and the cases of power grids.

use gmcp_io::Direction;
use gmcp_io::in_memory::{Meaning, unheeded};

use crate::support::*;

#[test]
fn a_status_that_goes_unused_gives_a_warning() {
    for name in ["in_service", "Status", "BR_STATUS", "isActive", "disabled"] {
        for file in [
            format!("from,to,capacity,factor,{name}\na,b,5,1,0\n"),
            format!(r#"[{{"from": "a", "to": "b", "capacity": 5, "{name}": false}}]"#),
        ] {
            assert_read(file, &options(), "a>b 5 1", &[name, "every link is open"]);
        }
        let meaning = unheeded::<()>(name, &[], true, || Err(()));
        assert_eq!(meaning, Ok(Some(Meaning::Status)));
    }
    let used = options().with_factor_column("status");
    assert_read("from,to,status\na,b,0\n", &used, "a>b inf 0", &[]);
}

#[test]
fn lines_between_buses_that_are_read_one_way_give_a_warning() {
    let both_ways = options().with_direction(Direction::Undirected);
    for ends in ["bus0,bus1", "from_bus,to_bus", "F_BUS,T_BUS"] {
        let file = format!("{ends}\na,b\n");
        assert_read(&file, &options(), "a>b inf 1", &["--undirected"]);
        assert_read(&file, &both_ways, "a>b inf 1; b>a inf 1", &[]);
        let stated = format!("{ends},directed\na,b,true\n");
        assert_read(stated, &options(), "a>b inf 1", &[]);
    }
    let chosen = options()
        .with_from_column("hv_bus")
        .with_to_column("lv_bus");
    assert_read("hv_bus,lv_bus\na,b\n", &chosen, "a>b inf 1", &["`hv_bus`"]);
}

const CASE: &str = include_str!("../data/small.m");
const CASE_ARCS: &str = "1>2 inf 1; 2>1 inf 1; 2>3 50 0.8; 3>2 50 0.8; 1>3 0 0; 3>1 0 0";

#[test]
fn a_matpower_case_is_read_however_it_is_laid_out() {
    for file in [
        CASE.to_owned(),
        CASE.replace('\t', ", ").replace("\n, ", "\n"),
        CASE.replace("360;", "360").replace('\n', "\r\n"),
        CASE.replace("[\n", "[")
            .replace(";\n]", "]")
            .replace("360;\n", "360;"),
        CASE.replace("\t0.5\t", " ... r follows\n 5e-1 "),
        CASE.replace("\t3\t2\t", "%{\n1 2;\n%}\n3.0 2 "),
        CASE.replace("= 100", "= 300 / 3"),
        CASE.replace("mpc.", "")
            .replace("mpc", "[baseMVA, bus, branch]"),
        CASE.replace("mpc", "grid"),
    ] {
        assert_read(file, &options(), CASE_ARCS, &[]);
    }
    let network = read(CASE);
    assert!(network.node("9").is_ok());
    assert!(format!("{:?}", network.description()).contains("a model, not a power flow"));
    let emergency = read_with(CASE, &options().with_capacity_column("rateB"));
    assert!(arcs(&emergency).contains("3>2 200 0.5"));
    assert_eq!(warnings(&emergency), "");
}

#[test]
fn what_a_case_says_beyond_the_model_is_not_lost_in_silence() {
    let isolated = read(CASE.replace("\t2\t1\t0", "\t2\t4\t0"));
    assert!(isolated.graph().arcs().all(|arc| arc.capacity() == 0.0));
    let negative = CASE_ARCS.replace("0.8", "1");
    assert_read(
        CASE.replace("0.5", "-0.5"),
        &options(),
        &negative,
        &["negative"],
    );
    for (more, part) in [
        (
            "mpc.branch(:, [3 4]) = mpc.branch(:, [3 4]) / 16;",
            "line 23 changes",
        ),
        ("mpc.dcline = [1 9 1];", "1 DC line"),
    ] {
        assert_read(format!("{CASE}{more}"), &options(), CASE_ARCS, &[part]);
    }
    assert!(warnings(&read(CASE.replace("\t3\t2\t", "7 2 "))).contains("such as `7`"));
    assert_read(
        CASE,
        &options().with_default_factor(0.5),
        CASE_ARCS,
        &["is ignored"],
    );
}

#[test]
fn a_broken_case_is_refused() {
    for (old, new, part) in [
        ("\t50\t", "\t-50\t", "line 17, column `rateA`"),
        ("\t50\t", "\t", "12 cell(s) where 13"),
        ("0.5", "NaN", "column `r`"),
        ("\t3\t2\t", "3.5 2 ", "whole number"),
        ("mpc.baseMVA = 100", "", "`mpc.baseMVA`"),
        ("= 100", "= 0", "more than 0"),
        ("mpc.branch", "mpc.gen", "`mpc.branch`"),
        ("mpc.bus_name = {", "mpc.branch = [", "twice"),
    ] {
        refused(CASE.replace(old, new), &[part]);
    }
    refused(&CASE[..CASE.rfind("];").unwrap()], &["ends inside"]);
    refused_with(CASE, &options().with_capacity_column("x"), &["`rateC`"]);
}
