use alloc::vec::Vec;
use core::str::FromStr;
use core::time::Duration;

use crate::{Error, NodeKey, Payment, Policy};

/// A BOLT 11 invoice whose signature holds. It is parsed from its text, with or without
/// `lightning:` in front. That needs the feature `invoice`, and is an error without it.
#[derive(Clone, Debug)]
pub struct Invoice {
    payee: NodeKey,
    amount: Option<u64>,
    final_cltv: u32,
    hints: Vec<Policy>,
    secret: [u8; 32],
    metadata: Option<Vec<u8>>,
    /// Counted from 1970.
    expiry: Duration,
    test_network: Option<&'static str>,
}

#[cfg(not(feature = "invoice"))]
impl FromStr for Invoice {
    type Err = Error;

    fn from_str(_: &str) -> Result<Self, Error> {
        Err(Error::InvoicesOff)
    }
}

#[cfg(feature = "invoice")]
impl FromStr for Invoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        use lightning_invoice::{Bolt11Invoice, Currency, SignedRawBolt11Invoice};

        let invalid = |reason: &dyn core::fmt::Display| Error::InvalidInvoice {
            reason: alloc::format!("{reason}").escape_debug().collect(),
        };
        let text = match text.trim().split_once(':') {
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("lightning") => rest,
            _ => text.trim(),
        };
        refuse_other_kinds(text)?;
        let raw: SignedRawBolt11Invoice = text.parse().map_err(|it| invalid(&it))?;
        refuse_features(raw.features().map_or(&[], |features| features.le_flags()))?;
        let signed = Bolt11Invoice::from_signed(raw).map_err(|it| invalid(&it))?;
        let payee = NodeKey::new(signed.get_payee_pub_key().serialize());
        let mut hints = Vec::new();
        for chain in signed.route_hints() {
            let mut to = payee;
            for hop in chain.0.iter().rev() {
                let from = NodeKey::new(hop.src_node_id.serialize());
                let policy = Policy::new(crate::ChannelId::new(hop.short_channel_id), from, to)
                    .with_fee(hop.fees.base_msat, hop.fees.proportional_millionths)
                    .with_cltv_delta(hop.cltv_expiry_delta);
                hints.push(policy);
                to = from;
            }
        }
        Ok(Self {
            payee,
            amount: signed.amount_milli_satoshis().filter(|&msat| msat > 0),
            final_cltv: u32::try_from(signed.min_final_cltv_expiry_delta())
                .map_err(|_| invalid(&"its final delta exceeds 32 bits"))?,
            hints,
            secret: signed.payment_secret().0,
            metadata: signed.payment_metadata().cloned(),
            expiry: signed.expires_at().unwrap_or(Duration::MAX),
            test_network: match signed.currency() {
                Currency::Bitcoin => None,
                Currency::BitcoinTestnet => Some("testnet"),
                Currency::Regtest => Some("regtest"),
                Currency::Simnet => Some("simnet"),
                Currency::Signet => Some("signet"),
            },
        })
    }
}

/// Payees hand these out in place of invoices.
#[cfg(feature = "invoice")]
fn refuse_other_kinds(text: &str) -> Result<(), Error> {
    let start = text.split('1').next().unwrap_or_default();
    let kind = match start.to_ascii_lowercase().as_str() {
        _ if text.contains('@') => "Lightning addresses",
        "lno" | "lnr" | "lni" => "BOLT 12 offers, requests and invoices",
        "lnurl" => "LNURL requests",
        _ => return Ok(()),
    };
    Err(Error::Unsupported { kind })
}

/// `flags` are the invoice's feature bits, the lowest first. An even bit is a requirement.
#[cfg(feature = "invoice")]
fn refuse_features(flags: &[u8]) -> Result<(), Error> {
    let is_set = |bit: &usize| flags[bit / 8] >> (bit % 8) & 1 == 1;
    let mut set = (0..8 * flags.len()).rev().filter(is_set);
    let kind = set.find_map(|bit| match bit {
        // With blinded paths the key that signed is a throwaway, to which no channel leads.
        24 | 262 | 263 => Some("invoices with blinded paths"),
        30 => Some("AMP invoices"),
        // These are the TLV onion, the payment secret, payments in parts and metadata.
        8 | 14 | 16 | 48 => None,
        _ => (bit % 2 == 0).then_some("invoices that require an unknown feature"),
    });
    kind.map_or(Ok(()), |kind| Err(Error::Unsupported { kind }))
}

impl Invoice {
    /// The blocks that a payer adds to the final delta, since some may be mined on the way.
    pub const CLTV_MARGIN: u32 = 3;

    /// A payment from `sender` to the payee, with the invoice's route hints, and its final delta
    /// plus [`CLTV_MARGIN`](Self::CLTV_MARGIN).
    pub fn payment(&self, sender: NodeKey) -> Payment {
        Payment::new(sender, self.payee)
            .with_final_cltv(self.final_cltv.saturating_add(Self::CLTV_MARGIN))
            .with_hints(self.hints.iter().copied())
    }

    /// The node that signed the invoice.
    pub fn payee(&self) -> NodeKey {
        self.payee
    }

    /// The amount, unless the invoice leaves it to the payer.
    pub fn amount_msat(&self) -> Option<u64> {
        self.amount
    }

    /// The blocks that the payee wants left.
    pub fn final_cltv(&self) -> u32 {
        self.final_cltv
    }

    /// The channels of all route hints.
    pub fn hints(&self) -> &[Policy] {
        &self.hints
    }

    /// What the last hop must tell the payee: lnd's `payment_addr`.
    pub fn payment_secret(&self) -> [u8; 32] {
        self.secret
    }

    /// What the last hop must hand back to the payee, if anything.
    pub fn payment_metadata(&self) -> Option<&[u8]> {
        self.metadata.as_deref()
    }

    /// The name of the invoice's network, such as `signet`, unless that is mainnet.
    pub fn test_network(&self) -> Option<&'static str> {
        self.test_network
    }

    /// Whether the invoice has expired, at this time since 1970.
    pub fn is_expired_at(&self, time: Duration) -> bool {
        self.expiry < time
    }
}
