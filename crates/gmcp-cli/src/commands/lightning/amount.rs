/// Parses `1500msat`, `20sat` or `0.001btc` exactly, into millisatoshi.
pub(super) fn msat(text: &str) -> Result<u64, &'static str> {
    let text = text.trim().to_ascii_lowercase();
    let units = [("msat", 0), ("sat", 3), ("btc", 11)];
    let singular = text.strip_suffix('s').unwrap_or(&text);
    let (number, decimals) = (units.into_iter())
        .find_map(|(unit, decimals)| Some((singular.strip_suffix(unit)?.trim_end(), decimals)))
        .ok_or("an amount needs its unit, as in 1500msat, 20sat or 0.001btc")?;
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let mut digits = whole.bytes().chain(fraction.bytes()).peekable();
    if digits.peek().is_none() || !digits.all(|digit| digit.is_ascii_digit()) {
        return Err("an amount is digits, perhaps with a decimal point, and then its unit");
    }
    let fraction = fraction.trim_end_matches('0');
    if fraction.len() > decimals {
        return Err("an amount is a whole number of millisatoshi");
    }
    let msat = format!("0{whole}{fraction:0<decimals$}").parse();
    msat.map_err(|_| "an amount is below 2^64 msat")
}
