use super::*;

#[test]
fn statistics_match_worked_examples() {
    assert_eq!(median([8.0, 1.0, 4.0]), 4.0);
    assert_eq!(quantile(&[8.0, 1.0, 4.0, 2.0], 0.25), 1.75);
    assert!((geometric_mean(&[0.5, 4.0, 32.0]) - 4.0).abs() < 1e-12);
}

#[test]
fn there_is_no_ratio_without_the_same_answers() {
    let timed = |seconds, answers: &[f64]| Timed {
        seconds,
        answers: answers.into(),
    };
    let peer = timed(6.0, &[1.0, f64::INFINITY]);
    let speedup = |answers| timed(2.0, answers).speedup_over(&peer, 1e-6).ok();
    assert_eq!(speedup(&[1.000_000_1, f64::INFINITY]), Some(3.0));
    for wrong in [
        &[1.000_01, f64::INFINITY][..],
        &[f64::NAN, f64::INFINITY],
        &[1.0, f64::MAX],
        &[1.0],
    ] {
        assert_eq!(speedup(wrong), None);
    }
}
