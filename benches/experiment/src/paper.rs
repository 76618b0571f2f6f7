//! The running times that the paper prints in its Table 2.

use gmcp_gen::Table1Row;

/// One row, in milliseconds, from a Core i5-6500 and a GeForce GTX 1070 Ti.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Printed {
    pub(crate) algorithm_1_cpu: f64,
    pub(crate) algorithm_1_gpu: f64,
    pub(crate) algorithm_2_cpu: f64,
    /// How many times as fast Algorithm 1 on the GPU is as Algorithm 2.
    pub(crate) ratio: f64,
}

impl Printed {
    pub(crate) fn of(row: Table1Row) -> Self {
        let [algorithm_1_cpu, algorithm_1_gpu, algorithm_2_cpu, ratio] = TABLE_2[row.number() - 1];
        Self {
            algorithm_1_cpu,
            algorithm_1_gpu,
            algorithm_2_cpu,
            ratio,
        }
    }
}

const TABLE_2: [[f64; 4]; 15] = [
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
    for row in Table1Row::ALL.map(Printed::of) {
        let ratio = row.algorithm_2_cpu / row.algorithm_1_gpu;
        assert!((ratio - row.ratio).abs() < 0.01, "{row:?}");
    }
}
