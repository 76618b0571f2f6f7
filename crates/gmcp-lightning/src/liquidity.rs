//! The model of liquidity, and the chance of success that follows from it.
//!
//! What a direction can carry is taken to be uniform between two bounds, and independent of every
//! other direction (Pickhardt and Richter).

use core::f64::consts::LN_2;

/// Bounds on what a direction can carry now, in millisatoshi.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Liquidity {
    pub(crate) least: u64,
    pub(crate) most: u64,
}

impl Liquidity {
    pub(crate) const UNKNOWN: Self = Self {
        least: 0,
        most: u64::MAX,
    };
    /// That of a direction which carries whatever its maximum allows.
    pub(crate) const AMPLE: Self = Self {
        least: u64::MAX,
        most: u64::MAX,
    };

    pub(crate) fn at_most(self, msat: u64) -> Self {
        Self {
            least: self.least.min(msat),
            most: self.most.min(msat),
        }
    }

    /// The chance of carrying `amount`, which is no more than `most`.
    #[inline]
    pub(crate) fn chance(self, amount: u64) -> f64 {
        if amount <= self.least || self.most == u64::MAX {
            return 1.0;
        }
        (self.most - amount + 1) as f64 / (self.most - self.least + 1) as f64
    }

    /// The [`risk`] of that chance, mostly with one division in place of two.
    #[inline]
    pub(crate) fn risk(self, amount: u64) -> f64 {
        if amount <= self.least {
            return 0.0;
        }
        // Signed numbers convert faster.
        match i64::try_from(self.most - self.least) {
            Ok(width) if amount - self.least <= width as u64 / 2 => {
                let lacking = (amount - self.least) as i64 as f64;
                twice_artanh(lacking / (2.0 * (width as f64 + 1.0) - lacking))
            }
            _ => risk(self.chance(amount)),
        }
    }

    // In the next two, an attempt overrules an older bound that it contradicts.

    pub(crate) fn after_holding(self, amount: u64) -> Self {
        let is_outdated = self.most < amount;
        Self {
            least: self.least.max(amount),
            most: if is_outdated { u64::MAX } else { self.most },
        }
    }

    pub(crate) fn after_refusing(self, amount: u64) -> Self {
        Self {
            least: if self.least < amount { self.least } else { 0 },
            most: self.most.min(amount.saturating_sub(1)),
        }
    }

    /// The bounds once `amount`, which is no more than `least`, has moved to the other side.
    pub(crate) fn after_sending(self, amount: u64) -> Self {
        let is_unbounded = self.most == u64::MAX;
        Self {
            least: self.least - amount,
            most: self.most - if is_unbounded { 0 } else { amount },
        }
    }

    pub(crate) fn after_receiving(self, amount: u64) -> Self {
        Self {
            least: self.least.saturating_add(amount),
            most: self.most.saturating_add(amount),
        }
    }
}

/// The most by which [`risk`] falls short, as a share of its value.
pub(crate) const RISK_ERROR: f64 = 3e-4;

/// A close lower bound on `−ln(chance)`, which adds up along a path. `core` has no logarithm.
pub(crate) fn risk(mut chance: f64) -> f64 {
    let mut halvings = 0.0;
    while chance < 0.5 && chance > 0.0 {
        chance *= 2.0;
        halvings += LN_2;
    }
    halvings + twice_artanh((1.0 - chance) / (1.0 + chance))
}

/// The first three terms of its series, all of whose terms are positive.
#[inline]
fn twice_artanh(z: f64) -> f64 {
    z * (2.0 + z * z * (2.0 / 3.0 + z * z * 0.4))
}
