//! What headings mean.

use crate::Role;

/// Only this many characters of a heading are looked at, which bounds the work on each.
const LONGEST_HEADING: usize = 200;

/// Whole headings of a list, as [`keyword`] leaves them. The first of each wins over all others.
const LIST_HEADINGS: [(Role, &[&str]); 8] = [
    (
        Role::From,
        &[
            "from",
            "source",
            "src",
            "tail",
            "origin",
            "start",
            "u",
            "fromnode",
            "startnode",
            "sourcenode",
            "fromid",
            "node1",
        ],
    ),
    (
        Role::To,
        &[
            "to",
            "target",
            "dst",
            "dest",
            "destination",
            "head",
            "sink",
            "end",
            "v",
            "tonode",
            "endnode",
            "targetnode",
            "toid",
            "node2",
        ],
    ),
    (
        Role::Cost,
        &[
            "cost",
            "costs",
            "weight",
            "length",
            "distance",
            "dist",
            "price",
            "time",
            "duration",
            "unitcost",
            "costperunit",
        ],
    ),
    (Role::Capacity, &["capacity", "cap", "upper", "upperbound", "ub", "max", "maximum", "maxflow", "limit", "high"]),
    (Role::Lower, &["lower", "lowerbound", "lb", "min", "minimum", "minflow", "low"]),
    (
        Role::Quadratic,
        &["quadratic", "quad", "quadraticcost", "quadcost", "quadraticterm", "quadraticcoefficient", "curvature"],
    ),
    (Role::OneWay, &["oneway", "isoneway", "directed"]),
    (Role::TwoWay, &["twoway", "istwoway", "bothways", "bidirectional", "undirected"]),
];
const FROM_WORDS: &[&str] = &["from", "source", "src", "origin", "tail", "start"];
const TO_WORDS: &[&str] = &["to", "target", "dst", "dest", "destination", "sink", "head", "end"];
const COST_WORDS: &[&str] = &[
    "cost",
    "costs",
    "price",
    "weight",
    "length",
    "distance",
    "dist",
    "time",
    "duration",
    "km",
    "kilometres",
    "kilometers",
    "miles",
    "metres",
    "meters",
    "minutes",
    "mins",
    "hours",
    "seconds",
    "fare",
    "toll",
    "fee",
    "freight",
    "penalty",
    "rank",
    "latency",
    "delay",
    "value",
    "preference",
];
/// Costs of which more is better.
const GAIN_WORDS: &[&str] =
    &["score", "profit", "benefit", "utility", "rating", "revenue", "reward", "similarity", "affinity", "gain"];
const CAPACITY_WORDS: &[&str] = &["capacity", "capacities", "cap", "bandwidth", "throughput"];
const MOST_WORDS: &[&str] = &["max", "maximum", "upper", "limit"];
const LEAST_WORDS: &[&str] = &["min", "minimum", "lower"];

const SUPPLY_WORDS: &[&str] = &["supply", "supplies"];
const DEMAND_WORDS: &[&str] = &["demand", "demands", "requirement", "requirements", "required", "needed"];
const LIMIT_WORDS: &[&str] =
    &["capacity", "capacities", "availability", "available", "quota", "slots", "seats", "places", "vacancies"];
/// These may name a task or a person too.
const LIKELY_SUPPLY_WORDS: &[&str] = &["stock", "production", "output", "inventory", "angebot", "offre", "oferta"];
const LIKELY_DEMAND_WORDS: &[&str] = &["orders", "order", "need", "needs", "bedarf", "nachfrage", "demande", "demanda"];
const LIKELY_MASS_WORDS: &[&str] =
    &["mass", "weight", "amount", "quantity", "qty", "count", "population", "volume", "load"];
/// What may stand beside such a word without changing its meaning.
const FILLERS: &[&str] = &[
    "total",
    "max",
    "maximum",
    "min",
    "minimum",
    "daily",
    "weekly",
    "monthly",
    "annual",
    "of",
    "per",
    "in",
    "day",
    "week",
    "month",
    "year",
    "number",
    "units",
    "flow",
    "load",
    "amount",
    "quantity",
    "qty",
    "volume",
    "shipment",
    "bound",
    "limit",
    "size",
    "tons",
    "tonnes",
    "t",
    "kg",
    "tasks",
    "jobs",
    "shifts",
    "students",
    "people",
    "staff",
    "workers",
    "projects",
    "papers",
    "plant",
    "factory",
    "warehouse",
    "customer",
    "store",
    "market",
];
const SUM_WORDS: &[&str] = &["total", "totals", "sum", "sums", "summe", "gesamt", "somme", "totale", "totaal", "suma"];

/// Headings that mark a column as names even if it holds numbers.
const NAME_HEADINGS: &[&str] = &[
    "", "id", "name", "names", "label", "index", "row", "no", "nr", "number", "node", "point", "worker", "workers",
    "agent", "person", "employee", "source",
];
/// Headings of names that could head a column of costs too.
const SUBJECTS: &[&str] = &[
    "class",
    "student",
    "teacher",
    "driver",
    "staff",
    "team",
    "group",
    "course",
    "machine",
    "job",
    "task",
    "plant",
    "factory",
    "depot",
    "warehouse",
    "truck",
    "vehicle",
    "player",
    "room",
    "project",
    "supplier",
    "customer",
    "store",
    "nurse",
    "candidate",
    "applicant",
    "i",
];
const ID_WORDS: &[&str] = &["id", "no", "nr", "num", "number", "code", "index", "idx", "key"];
const NOTE_WORDS: &[&str] = &["note", "notes", "comment", "comments", "remark", "remarks", "description"];
/// Numbers that describe a row, and are no costs or amounts.
const DESCRIPTIONS: &[&str] =
    &["year", "date", "zip", "postcode", "osmid", "type", "lat", "lon", "lng", "latitude", "longitude", "x", "y"];
/// In the order in which a point has them.
const AXES: [&[&str]; 5] =
    [&["x", "easting"], &["y", "northing"], &["z"], &["lat", "latitude"], &["lon", "lng", "long", "longitude"]];
pub(super) const LATITUDE: usize = 3;

/// A heading's words in lower case, without a unit in brackets: `maxCapacity_t (kg)` has `max`, `capacity` and `t`.
pub(super) fn words(heading: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), ' ');
    for letter in heading.chars().take(LONGEST_HEADING).take_while(|c| !['(', '['].contains(c)) {
        if letter.is_alphanumeric() {
            let goes_on = last.is_alphanumeric() && !(last.is_lowercase() && letter.is_uppercase());
            match words.last_mut().filter(|_| goes_on) {
                Some(word) => word.extend(letter.to_lowercase()),
                None => words.push(letter.to_lowercase().collect()),
            }
        }
        last = letter;
    }
    words
}

/// Its words run together: `Unit Cost (€)` is `unitcost`.
pub(super) fn keyword(heading: &str) -> String {
    words(heading).concat()
}

fn has(words: &[String], list: &[&str]) -> bool {
    words.iter().any(|word| list.contains(&word.as_str()))
}

/// How surely a heading names a role.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Sureness {
    /// One of its words does.
    Likely,
    Sure,
    /// It is the role's own name, or the user has said so.
    Certain,
}

/// The role of a list's column.
pub(super) fn list_role(heading: &str) -> Option<(Role, Sureness)> {
    let words = words(heading);
    let whole = words.concat();
    if let Some((role, known)) = LIST_HEADINGS.iter().find(|(_, known)| known.contains(&whole.as_str())) {
        return Some((*role, if known[0] == whole { Sureness::Certain } else { Sureness::Sure }));
    }
    let is_bound = |bound: &[&str]| {
        has(&words, bound)
            && words
                .iter()
                .all(|word| [bound, FILLERS, CAPACITY_WORDS].iter().any(|list| list.contains(&word.as_str())))
    };
    // `Destination 2` heads a column of a matrix.
    let names_one = words.last().is_some_and(|last| last.len() == 1 || last.contains(|c: char| c.is_ascii_digit()));
    let role = match () {
        () if is_bound(LEAST_WORDS) => Role::Lower,
        () if is_bound(MOST_WORDS) || has(&words, CAPACITY_WORDS) => Role::Capacity,
        () if has(&words, COST_WORDS) || has(&words, GAIN_WORDS) => Role::Cost,
        () if names_one || has(&words, DESCRIPTIONS) => return None,
        () if has(&words, FROM_WORDS) => Role::From,
        () if has(&words, TO_WORDS) => Role::To,
        () => return None,
    };
    Some((role, Sureness::Likely))
}

/// The role of a line of amounts: supply, demand, either, an upper limit or a lower one.
pub(crate) fn amount_role(heading: &str) -> Option<(Role, Sureness)> {
    let words = words(heading);
    let sure = [
        (Role::Lower, LEAST_WORDS),
        (Role::Capacity, LIMIT_WORDS),
        (Role::Capacity, MOST_WORDS),
        (Role::Supply, SUPPLY_WORDS),
        (Role::Demand, DEMAND_WORDS),
    ];
    let likely =
        [(Role::Supply, LIKELY_SUPPLY_WORDS), (Role::Demand, LIKELY_DEMAND_WORDS), (Role::Mass, LIKELY_MASS_WORDS)];
    let Some(&(role, _)) = sure.iter().find(|(_, list)| has(&words, list)) else {
        return likely.iter().find(|(_, list)| has(&words, list)).map(|&(role, _)| (role, Sureness::Likely));
    };
    let is_known =
        |word: &String| FILLERS.contains(&word.as_str()) || sure.iter().any(|(_, list)| list.contains(&word.as_str()));
    let is_person = words == ["max"] || words == ["min"];
    let is_sure = (words.iter().all(is_known) && !is_person) || words.last().is_some_and(|last| last == "capacity");
    Some((role, if is_sure { Sureness::Sure } else { Sureness::Likely }))
}

/// The headings that a table of points has always had for its masses.
pub(super) fn is_mass(heading: &str) -> bool {
    ["mass", "weight", "supply", "demand"].contains(&keyword(heading).as_str())
}

pub(super) fn is_gain(heading: &str) -> bool {
    has(&words(heading), GAIN_WORDS)
}

/// Whether it names sums, and how surely: `Total hours` does, but `Total` is a company too.
pub(crate) fn sum_heading(heading: &str) -> Option<Sureness> {
    match keyword(heading).as_str() {
        "total" | "totals" | "grandtotal" | "sum" => Some(Sureness::Sure),
        _ => has(&words(heading), SUM_WORDS).then_some(Sureness::Likely),
    }
}

/// `Name`, `From \ To`, or nothing.
pub(super) fn heads_names(heading: &str) -> bool {
    NAME_HEADINGS.contains(&keyword(heading).as_str()) || heading.contains(['/', '\\'])
}

pub(super) fn is_subject(heading: &str) -> bool {
    SUBJECTS.contains(&keyword(heading).as_str())
}

/// `ID`, `Staff No` or pandas' `Unnamed: 0`.
pub(super) fn is_id(heading: &str) -> bool {
    match &words(heading)[..] {
        [] => heading == "#",
        [only] => ID_WORDS.contains(&only.as_str()) && !["code", "key"].contains(&only.as_str()),
        [first, .., last] => first == "id" || first == "unnamed" || ID_WORDS.contains(&last.as_str()),
    }
}

pub(super) fn is_note(heading: &str) -> bool {
    has(&words(heading), NOTE_WORDS)
}

pub(super) fn is_description(heading: &str) -> bool {
    has(&words(heading), DESCRIPTIONS)
}

/// The place among a point's coordinates of `x`, `Pos Y` or `Latitude (°)`.
pub(super) fn axis(heading: &str) -> Option<usize> {
    let words = words(heading);
    AXES.iter().position(|names| words.len() <= 2 && has(&words, names))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_of_several_words_name_their_role() {
        let roles = [
            ("Max Capacity", Some(Role::Capacity)),
            ("min_flow", Some(Role::Lower)),
            ("Travel time min", Some(Role::Cost)),
            ("# FromNodeId", Some(Role::From)),
            ("Destination City", Some(Role::To)),
            ("Destination 2", None),
            ("max speed", None),
            ("start_lat", None),
        ];
        for (heading, role) in roles {
            assert_eq!(list_role(heading).map(|found| found.0), role, "{heading}");
        }
        assert_eq!(amount_role("Total Supply (t)"), Some((Role::Supply, Sureness::Sure)));
        assert_eq!(amount_role("Water supply"), Some((Role::Supply, Sureness::Likely)));
        assert_eq!(amount_role("Max"), Some((Role::Capacity, Sureness::Likely)));
    }
}
