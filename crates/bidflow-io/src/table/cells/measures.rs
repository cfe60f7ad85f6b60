//! Numbers with a currency, a unit or a percent sign, and times such as `1:30`.

const CURRENCY_SIGNS: [char; 16] = ['$', '€', '£', '¥', '￥', '₹', '₩', '₽', '₺', '₪', '₫', '₴', '₦', '₱', '฿', '¢'];
const CURRENCIES: &[&str] = &[
    "usd", "eur", "euro", "euros", "gbp", "chf", "jpy", "cny", "rmb", "inr", "cad", "aud", "nzd", "brl", "mxn", "zar",
    "sek", "nok", "dkk", "pln", "czk", "huf", "rub", "krw", "kr", "zł", "kč", "rs", "fr", "dollars", "元", "円",
];
/// Only known units count: an unknown letter may multiply, as in `5k`, or be part of a name.
const UNITS: &[&str] = &[
    "km", "m", "cm", "mm", "mi", "mile", "miles", "ft", "yd", "nm", "kg", "g", "t", "mt", "ton", "tons", "tonne",
    "tonnes", "lb", "lbs", "l", "hl", "gal", "m³", "m²", "h", "hr", "hrs", "hour", "hours", "min", "mins", "minute",
    "minutes", "s", "sec", "secs", "seconds", "ms", "day", "days", "week", "weeks", "pc", "pcs", "unit", "units",
    "item", "items", "pallet", "pallets", "box", "boxes", "pt", "pts", "points", "kw", "mw", "gw", "kwh", "mwh",
    "mbps", "gbps",
];
pub(super) const PERCENT: &str = "%";
/// Longer cells are no measures, which bounds the work on each.
const LONGEST: usize = 64;

/// A cell's number without what stands around it.
pub(super) struct Measure<'a> {
    pub(super) negative: bool,
    pub(super) digits: &'a str,
    /// In lower case. That of a time has its colons alone.
    pub(super) unit: String,
    pub(super) is_money: bool,
}

fn is_among(list: &[&str], word: &str) -> bool {
    list.contains(&word.trim().trim_end_matches('.').to_lowercase().as_str())
}

/// `$`, `US$` or `EUR`.
fn is_currency(word: &str) -> bool {
    let country = word.strip_suffix(CURRENCY_SIGNS);
    country.is_some_and(|country| country.len() <= 2 && country.bytes().all(|byte| byte.is_ascii_uppercase()))
        || is_among(CURRENCIES, word)
}

/// A unit or a currency, or a ratio of them such as `€/t`. A capital M is millions, not metres.
pub(crate) fn is_unit(word: &str) -> bool {
    word == PERCENT || word.split('/').all(|part| part != "M" && (is_currency(part.trim()) || is_among(UNITS, part)))
}

impl<'a> Measure<'a> {
    pub(super) fn of(cell: &'a str) -> Option<Self> {
        // Accountants write a loss in brackets.
        let bracketed = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let text = bracketed.unwrap_or(cell);
        let mut start = text.find(|c: char| c.is_ascii_digit()).filter(|_| text.len() <= LONGEST)?;
        let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
        if text[..start].strip_suffix(['.', ',']).is_some_and(|before| !before.ends_with(char::is_alphabetic)) {
            start -= 1;
        }
        let (before, digits) = (&text[..start], &text[start..end]);
        let (signs, after) =
            (before.matches(['-', '−']).count(), text[end..].trim_start_matches(",-").trim_start_matches(".-").trim());
        let currency = before.trim_matches(|c: char| c.is_whitespace() || "-−+".contains(c));
        let is_money = !currency.is_empty() || after.split('/').next().is_some_and(is_currency);
        let fits = match (currency, after) {
            ("", "") => digits.contains(':'),
            ("", unit) => is_unit(unit),
            (currency, rate) => {
                is_currency(currency) && (rate.is_empty() || rate.strip_prefix('/').is_some_and(is_unit))
            }
        };
        let unit = match digits.matches(':').count() {
            0 => format!("{currency}{after}").to_lowercase(),
            colons => ":".repeat(colons),
        };
        let signs = signs + usize::from(bracketed.is_some());
        (fits && signs < 2 && (is_money || bracketed.is_none())).then_some(Self {
            negative: signs == 1,
            digits,
            unit,
            is_money,
        })
    }

    /// A time's leading parts in the unit of its last, and that last part: 60 and `30` for `1:30`.
    pub(super) fn sexagesimal(&self) -> Option<(i64, &'a str)> {
        let Some((leading, last)) = self.digits.rsplit_once(':') else { return Some((0, self.digits)) };
        let is_below_sixty = |part: &str| {
            matches!(part.as_bytes(), [b'0'..=b'5', b'0'..=b'9'] | [b'0'..=b'5', b'0'..=b'9', b'.' | b',', ..])
        };
        let whole = leading
            .split(':')
            .try_fold(0i64, |sum, part| sum.checked_add(part.parse::<u32>().ok()?.into())?.checked_mul(60))?;
        (self.unit.len() <= 2 && self.digits.split(':').skip(1).all(is_below_sixty)).then_some((whole, last))
    }
}

/// Whether two spellings are one unit, as `hour` and `hours` are.
pub(super) fn is_same_unit(a: &str, b: &str) -> bool {
    fn singular(unit: &str) -> &str {
        let unit = unit.trim_end_matches('.');
        unit.strip_suffix('s').filter(|stem| stem.len() > 1).unwrap_or(unit)
    }
    singular(a) == singular(b)
}

/// Units of amounts: one name for each, and then its other spellings.
const QUANTITIES: &[&str] = &[
    "t ton tons tonne tonnes mt",
    "kg kgs kilograms",
    "g grams",
    "lb lbs",
    "l litres liters",
    "hl",
    "gal gallons",
    "m³ m3",
    "pallets pallet",
    "boxes box",
    "kW",
    "MW",
    "GW",
    "kWh",
    "MWh",
    "Mbps",
    "Gbps",
    "hours h hr hrs hour",
    "minutes mins",
];

/// The unit of some amounts: that of their cells, or else the one that ends their heading, as in `Stock (kg)`.
pub(crate) fn quantity_unit(of_cells: Option<&str>, heading: &str) -> Option<&'static str> {
    let last_word = || heading.trim_end_matches([')', ']']).rsplit_once([' ', '_', '(', '[']).map(|parts| parts.1);
    let unit = of_cells.or_else(last_word)?;
    QUANTITIES.iter().find(|names| names.split(' ').any(|name| name.eq_ignore_ascii_case(unit)))?.split(' ').next()
}
