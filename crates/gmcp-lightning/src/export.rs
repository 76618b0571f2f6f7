//! Routes as the nodes take them.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde::Serialize;

use crate::{ChannelId, Error, Hop, Invoice, NodeKey, Price, Request, Warning};

/// The amount itself, and 50 sat.
const RUINOUS_FEE: Price = Price::new(50_000, 1_000_000);

/// The node software that is to send a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Software {
    /// Core Lightning, with `lightning-cli sendpay`.
    Cln,
    /// lnd, with `lncli sendtoroute`. Its expiries count from this block height.
    Lnd(u32),
}

impl Request {
    /// The JSON that `software` takes for the `hops` of a route, and what to know before sending it.
    ///
    /// Unless the request limits the fees, it is an error if they exceed the amount plus 50 sat.
    pub fn export(
        &self,
        hops: &[Hop],
        software: Software,
    ) -> Result<(String, Vec<Warning>), Error> {
        let (first, last) = hops.first().zip(hops.last()).ok_or(Error::NoHops)?;
        let (fee_msat, delivered_msat) = (first.amount.saturating_sub(last.amount), last.amount);
        if self.max_fee.is_none() && fee_msat > RUINOUS_FEE.of(delivered_msat) {
            return Err(Error::RuinousFee {
                fee_msat,
                delivered_msat,
            });
        }
        let invoice = self.invoice.as_ref();
        let json = match software {
            Software::Cln => serde_json::to_string_pretty(&sendpay_route(hops)),
            Software::Lnd(height) => serde_json::to_string_pretty(&LndRoutes {
                routes: [lnd_route(hops, height, invoice)?],
            }),
        };
        let json = json.expect("strings and integers always serialize");
        let padding_msat = hops
            .iter()
            .map(Hop::padding_msat)
            .fold(0, u64::saturating_add);
        // `sendpay` takes the secret and the metadata beside the route, not in it.
        let is_lnd = software != Software::Cln;
        let has_metadata = invoice.and_then(Invoice::payment_metadata).is_some();
        let warnings = [
            (padding_msat > 0).then_some(Warning::Padded { padding_msat }),
            (invoice.is_none() && self.final_cltv.is_none()).then_some(Warning::DefaultFinalCltv),
            (is_lnd && invoice.is_none()).then_some(Warning::NoSecret),
            (is_lnd && has_metadata).then_some(Warning::DroppedMetadata),
        ];
        Ok((json, warnings.into_iter().flatten().collect()))
    }
}

impl Hop {
    /// A hop that was stored, to be exported. The amounts are what the channel carries, what the
    /// node that is reached keeps, and the padding in that.
    pub fn new(channel: ChannelId, ends: [NodeKey; 2], amounts_msat: [u64; 3], cltv: u32) -> Self {
        let ([from, to], [amount, fee, padding]) = (ends, amounts_msat);
        Self {
            channel,
            from,
            to,
            amount,
            fee,
            padding,
            cltv,
        }
    }
}

/// The amount and the delay are what enters the node.
#[derive(Serialize)]
struct ClnHop {
    id: String,
    channel: String,
    direction: u8,
    amount_msat: u64,
    delay: u32,
    style: &'static str,
}

/// The hops in the form of Core Lightning's `sendpay`, without the checks of [`Request::export`].
pub fn sendpay_route(hops: &[Hop]) -> impl Serialize + use<> {
    Vec::from_iter(hops.iter().map(|hop| ClnHop {
        id: hop.to.to_string(),
        channel: hop.channel.to_string(),
        direction: hop.direction(),
        amount_msat: hop.amount,
        delay: hop.cltv,
        style: "tlv",
    }))
}

#[derive(Serialize)]
struct LndRoutes {
    routes: [LndRoute; 1],
}

/// As in all of protobuf's JSON, 64-bit numbers are strings.
#[derive(Serialize)]
struct LndRoute {
    total_time_lock: u32,
    total_amt_msat: String,
    total_fees_msat: String,
    hops: Vec<LndHop>,
}

/// The amount and the expiry are what leaves the node, or on the last hop what arrives.
#[derive(Serialize)]
struct LndHop {
    chan_id: String,
    pub_key: String,
    amt_to_forward_msat: String,
    fee_msat: String,
    expiry: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    mpp_record: Option<MppRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    metadata: Option<String>,
}

#[derive(Serialize)]
struct MppRecord {
    payment_addr: String,
    total_amt_msat: String,
}

/// There is at least one hop.
fn lnd_route(hops: &[Hop], height: u32, invoice: Option<&Invoice>) -> Result<LndRoute, Error> {
    let (first, last) = (&hops[0], &hops[hops.len() - 1]);
    let expiry = |hop: &Hop| height.checked_add(hop.cltv).ok_or(Error::HeightTooLarge);
    let lnd_hops = hops.iter().enumerate().map(|(at, hop)| {
        let next = hops.get(at + 1);
        let (onward, invoice) = (next.unwrap_or(hop), invoice.filter(|_| next.is_none()));
        Ok(LndHop {
            chan_id: hop.channel.number().to_string(),
            pub_key: hop.to.to_string(),
            amt_to_forward_msat: onward.amount.to_string(),
            fee_msat: hop.fee.to_string(),
            expiry: expiry(onward)?,
            mpp_record: invoice.map(|invoice| MppRecord {
                payment_addr: hex(&invoice.payment_secret()),
                total_amt_msat: last.amount.to_string(),
            }),
            metadata: invoice.and_then(Invoice::payment_metadata).map(hex),
        })
    });
    Ok(LndRoute {
        total_time_lock: expiry(first)?,
        total_amt_msat: first.amount.to_string(),
        total_fees_msat: first.amount.saturating_sub(last.amount).to_string(),
        hops: lnd_hops.collect::<Result<_, Error>>()?,
    })
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
