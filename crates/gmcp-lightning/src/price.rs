/// An amount of millisatoshi with a fixed part, and a part that grows with what is delivered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Price {
    pub(crate) base: u64,
    pub(crate) ppm: u32,
}

impl Price {
    /// `base_msat`, and `ppm` millionths of what is delivered.
    pub const fn new(base_msat: u64, ppm: u32) -> Self {
        Self {
            base: base_msat,
            ppm,
        }
    }

    /// The price when `delivered_msat` arrive, rounded down.
    pub fn of(self, delivered_msat: u64) -> u64 {
        let share = u128::from(delivered_msat) * u128::from(self.ppm) / 1_000_000;
        u64::try_from(share + u128::from(self.base)).unwrap_or(u64::MAX)
    }
}
