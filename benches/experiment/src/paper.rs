//! The running times that the paper prints in its Table 2.

use crate::solvers::Column;

/// The paper's solvers, each with the one of ours that corresponds to it.
pub(crate) const SOLVERS: [(&str, Column); 3] = [
    ("Alg. 1 CPU", Column::Algorithm1Cpu),
    ("Alg. 1 GPU", Column::Algorithm1Opencl),
    ("Alg. 2 CPU", Column::Algorithm2Paper),
];

/// For each row, the milliseconds of the [`SOLVERS`] on a Core i5-6500 and a GeForce GTX 1070 Ti,
/// and how many times as fast the second is as the third.
pub(crate) const TABLE_2: [[f64; 4]; 15] = [
    [165.75, 187.30, 18.32, 0.10],
    [121.1, 138.66, 8.24, 0.06],
    [188.96, 311.78, 14.84, 0.05],
    [30.22, 52.40, 6.86, 0.13],
    [120.00, 209.34, 63.00, 0.30],
    [193.50, 315.60, 19.50, 0.06],
    [183.00, 71.52, 40.15, 0.56],
    [284.30, 103.41, 41.7, 0.40],
    [626.6, 226.74, 61.4, 0.27],
    [671.10, 89.21, 98.01, 1.10],
    [677.14, 67.78, 216.00, 3.19],
    [940.20, 76.15, 358.01, 4.70],
    [1306.07, 49.41, 238.10, 4.82],
    [2965.04, 53.48, 452.11, 8.46],
    [3549.10, 32.11, 826.04, 25.72],
];

#[test]
fn the_times_give_the_ratios_that_the_paper_prints() {
    for [_, algorithm_1_gpu, algorithm_2_cpu, printed] in TABLE_2 {
        let ratio = algorithm_2_cpu / algorithm_1_gpu;
        assert!((ratio - printed).abs() < 0.01, "{ratio} against {printed}");
    }
}
