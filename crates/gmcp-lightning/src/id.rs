use core::fmt;

/// A node's public key, written as 66 hexadecimal digits. It is not checked to be on the curve.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeKey([u8; 33]);

impl NodeKey {
    /// The key with this compressed form.
    pub const fn new(bytes: [u8; 33]) -> Self {
        Self(bytes)
    }

    /// The compressed form.
    pub const fn bytes(&self) -> [u8; 33] {
        self.0
    }

    /// The key that starts with the digits of `prefix` and goes on with the digit `filler`.
    pub(crate) fn completing(prefix: &str, filler: u8) -> Option<Self> {
        let mut digits = [filler; 66];
        for (digit, byte) in digits
            .get_mut(..prefix.len())?
            .iter_mut()
            .zip(prefix.bytes())
        {
            *digit = char::from(byte).to_digit(16)? as u8;
        }
        Some(Self(core::array::from_fn(|at| {
            digits[2 * at] << 4 | digits[2 * at + 1]
        })))
    }
}

impl fmt::Display for NodeKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

impl fmt::Debug for NodeKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A short channel id. It is written `800000x12x0`, and also read as `800000:12:0` or as a number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ChannelId(u64);

impl ChannelId {
    /// The id `block·2⁴⁰ + transaction·2¹⁶ + output`.
    pub const fn new(number: u64) -> Self {
        Self(number)
    }

    /// The id as BOLT 7 and lnd pack it.
    pub const fn number(self) -> u64 {
        self.0
    }
}

impl fmt::Display for ChannelId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (block, transaction) = (self.0 >> 40, self.0 >> 16 & 0xff_ffff);
        write!(f, "{block}x{transaction}x{}", self.0 & 0xffff)
    }
}

impl fmt::Debug for ChannelId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
