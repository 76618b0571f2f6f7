//! What one end of a channel can offer in one more payment (BOLT 2 and BOLT 3), in millisatoshi.

use super::values::Cap;

/// What each pending payment adds to the weight of the commitment transaction.
const HTLC_WEIGHT: u64 = 172;
/// The weights of the transactions by which the sender, or the peer, claims a payment's output.
const TIMEOUT_WEIGHT: u64 = 663;
const SUCCESS_WEIGHT: u64 = 703;

/// The payments that one end has offered, and that are not yet settled.
pub(super) struct InFlight {
    count: u64,
    total: u64,
}

impl InFlight {
    pub(super) fn of(amounts: impl Iterator<Item = u64> + Clone) -> Self {
        Self {
            count: amounts.clone().count() as u64,
            total: amounts.fold(0, u64::saturating_add),
        }
    }

    /// The most that one more payment may be, under caps on the total and on the count.
    pub(super) fn room(&self, total: Cap, count: Cap) -> u64 {
        match self.count < count.most {
            true => total.most.saturating_sub(self.total),
            false => 0,
        }
    }
}

/// One end of a channel, as lnd lists it.
pub(super) struct Side {
    /// What is pending, and today's fee, have been taken off already.
    pub(super) balance: u64,
    pub(super) reserve: u64,
    pub(super) dust_limit: u64,
    /// See [`InFlight::room`].
    pub(super) room: u64,
    /// The end that opened the channel pays the fee of the commitment transaction.
    pub(super) pays_fee: bool,
}

/// The transaction that would close the channel now.
pub(super) struct Commitment {
    weight: u64,
    sat_per_kiloweight: u64,
    /// Without anchors, the transaction that claims a payment's output takes its fee from that.
    has_anchors: bool,
}

impl Commitment {
    /// `kind` is lnd's `commitment_type`. Its `commit_weight` will not do, since that leaves out
    /// outputs that the fee has to pay for.
    pub(super) fn new(kind: &str, sat_per_kiloweight: u32, pending: usize) -> Self {
        let has_anchors = !matches!(kind, "" | "LEGACY" | "STATIC_REMOTE_KEY");
        let bare_weight = match kind {
            _ if !has_anchors => 724,
            _ if kind.contains("TAPROOT") => 968,
            _ => 1124,
        };
        Self {
            weight: bare_weight + HTLC_WEIGHT * pending as u64,
            sat_per_kiloweight: sat_per_kiloweight.into(),
            has_anchors,
        }
    }

    pub(super) fn spendable(&self, sender: &Side, peer: &Side) -> u64 {
        let free = |side: &Side| side.balance.saturating_sub(side.reserve);
        let most = if sender.pays_fee {
            // lnd keeps a buffer: enough for twice the fee rate, with this payment and one more.
            free(sender).saturating_sub(self.fee(2, 2) - self.fee(1, 0))
        } else if peer.reserve > 0 && free(peer) < self.fee(1, 1) - self.fee(1, 0) {
            // The peer cannot pay for another output, so only a payment too small to get one passes.
            let ours = self.least_with_output(sender, TIMEOUT_WEIGHT);
            let theirs = self.least_with_output(peer, SUCCESS_WEIGHT);
            free(sender).min(ours.min(theirs).saturating_sub(1))
        } else {
            free(sender)
        };
        most.min(sender.room)
    }

    /// The least payment that gets an output in the commitment of `side`, which would claim it with
    /// a transaction of `claim_weight`.
    fn least_with_output(&self, side: &Side, claim_weight: u64) -> u64 {
        match self.has_anchors {
            true => side.dust_limit,
            false => (side.dust_limit)
                .saturating_add(claim_weight * self.sat_per_kiloweight / 1000 * 1000),
        }
    }

    /// The fee at a multiple of today's rate, with further payments pending. It is whole satoshi.
    fn fee(&self, multiple: u64, further: u64) -> u64 {
        let weight = self.weight + further * HTLC_WEIGHT;
        weight.saturating_mul(multiple * self.sat_per_kiloweight) / 1000 * 1000
    }
}
