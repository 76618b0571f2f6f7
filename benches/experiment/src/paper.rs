//! The running times that the paper prints in its Table 2.

use gmcp_gen::Table1Row;

/// One row, in milliseconds, from a Core i5-6500 and a GeForce GTX 1070 Ti.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Printed {
    pub(crate) algorithm_1_cpu: f64,
    pub(crate) algorithm_1_gpu: f64,
    pub(crate) algorithm_2_cpu: f64,
}

impl Printed {
    pub(crate) fn of(row: Table1Row) -> Self {
        let [algorithm_1_cpu, algorithm_1_gpu, algorithm_2_cpu] = TABLE_2[row.number() - 1];
        Self {
            algorithm_1_cpu,
            algorithm_1_gpu,
            algorithm_2_cpu,
        }
    }

    /// How many times as fast Algorithm 1 on the GPU is as Algorithm 2.
    pub(crate) fn ratio(&self) -> f64 {
        self.algorithm_2_cpu / self.algorithm_1_gpu
    }
}

const TABLE_2: [[f64; 3]; 15] = [
    [165.75, 187.30, 18.32],
    [121.1, 138.66, 8.24],
    [188.96, 311.78, 14.84],
    [30.22, 52.40, 6.86],
    [120.00, 209.34, 63.00],
    [193.50, 315.60, 19.50],
    [183.00, 71.52, 40.15],
    [284.30, 103.41, 41.7],
    [626.6, 226.74, 61.4],
    [671.10, 89.21, 98.01],
    [677.14, 67.78, 216.00],
    [940.20, 76.15, 358.01],
    [1306.07, 49.41, 238.10],
    [2965.04, 53.48, 452.11],
    [3549.10, 32.11, 826.04],
];

#[test]
fn the_times_give_the_ratios_that_the_paper_prints() {
    let ratios = Table1Row::ALL.map(|row| Printed::of(row).ratio());
    let printed = [
        0.10, 0.06, 0.05, 0.13, 0.30, 0.06, 0.56, 0.40, 0.27, 1.10, 3.19, 4.70, 4.82, 8.46, 25.72,
    ];
    for (ratio, printed) in ratios.into_iter().zip(printed) {
        assert!((ratio - printed).abs() < 0.01, "{ratio} is not {printed}");
    }
}
