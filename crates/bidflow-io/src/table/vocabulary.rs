//! The words that headings use. They are evidence for a role, and never the decision.

use std::collections::HashMap;
use std::sync::LazyLock;

use Sense::*;

/// What a word may mean. Many words have several senses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sense {
    From,
    To,
    /// An end of an arc, but only as a whole heading.
    FromAlone,
    ToAlone,
    Cost,
    /// Other words for what is paid.
    Payment,
    /// What may be made least where no cost is given.
    Effort,
    /// A cost of which more is better.
    Gain,
    /// A cost that does not grow with the amount.
    Fixed,
    Reverse,
    Quadratic,
    OneWay,
    TwoWay,
    Direction,
    Capacity,
    Throughput,
    Most,
    Least,
    /// A bound, but only as a whole heading.
    MostAlone,
    LeastAlone,
    /// An amount that need not be used up.
    Room,
    Supply,
    Demand,
    /// These may name a task or a person too.
    LikelySupply,
    LikelyDemand,
    Amount,
    Mass,
    /// What may stand beside a word for an amount without changing its meaning.
    Filler,
    /// What a person takes one of at a time.
    Turn,
    Sum,
    /// What pandas calls its margins.
    All,
    /// The heading of names, even if they are numbers.
    Name,
    /// Things that are named, but could head a column of costs too.
    Person,
    Giver,
    Taker,
    Thing,
    /// A site that only passes goods on.
    Passer,
    Id,
    Note,
    /// What describes a row, and is no cost or amount.
    Description,
    /// A description that is a long whole number.
    Serial,
    Choice,
    X,
    Y,
    Z,
    Latitude,
    Longitude,
}

/// A word is in lower case, and several that make a whole heading are run together.
const VOCABULARY: &[(Sense, &str)] = &[
    (From, "from source src tail origin start"),
    (To, "to target dst dest destination sink head end"),
    (FromAlone, "u node1 fromnode startnode sourcenode fromid initnode von origen origine bus0 fbus"),
    (ToAlone, "v node2 tonode endnode targetnode toid termnode nach destino bus1 tbus"),
    (Cost, "cost costs kosten coût cout costo coste custo"),
    (Payment, "price fare toll fee freight penalty rate tariff charge preis prix precio"),
    (Effort, "weight length distance dist time duration km kilometres kilometers miles metres meters minutes mins"),
    (Effort, "hours seconds rank latency delay value preference entfernung distancia"),
    (Gain, "score profit benefit utility rating revenue reward similarity affinity gain margin"),
    (Fixed, "fixed setup opening"),
    (Reverse, "reverse rev backward backwards"),
    (Quadratic, "quadratic quad quadraticcost quadcost quadraticterm quadraticcoefficient curvature"),
    (OneWay, "oneway isoneway directed"),
    (TwoWay, "twoway istwoway bothways bidirectional undirected"),
    (Direction, "direction directions"),
    (Capacity, "capacity capacities cap bandwidth throughput kapazität capacité capacidad"),
    (Throughput, "throughput"),
    (Most, "max maximum upper limit"),
    (Least, "min minimum lower"),
    (MostAlone, "ub high upperbound maxflow"),
    (LeastAlone, "lb low lowerbound minflow"),
    (Room, "capacity capacities availability available quota slots seats places vacancies"),
    (Room, "kapazität capacité capacidad"),
    (Supply, "supply supplies supplied"),
    (Demand, "demand demands demanded requirement requirements required needed"),
    (LikelySupply, "stock production output inventory onhand angebot offre oferta"),
    (LikelyDemand, "orders order ordered need needs bedarf nachfrage demande demanda"),
    (Amount, "mass weight amount quantity qty count population volume load balance"),
    (Mass, "mass weight supply demand"),
    (Filler, "total net max maximum min minimum daily weekly monthly annual of per in day week month year number"),
    (Filler, "units flow load amount quantity qty volume shipment bound limit size tons tonnes t kg students people"),
    (Filler, "staff workers tasks jobs shifts projects papers plant factory warehouse customer store market"),
    (Turn, "shifts tasks jobs papers projects days duties sessions reviews"),
    (Sum, "total totals grandtotal sum sums summe gesamt somme totale totaal suma"),
    (All, "all"),
    (Name, "id name names label index row no nr number node point worker workers agent person employee source"),
    (Person, "worker agent person employee student teacher driver staff player nurse doctor candidate applicant"),
    (Person, "reviewer volunteer"),
    (Giver, "plant factory depot warehouse supplier farm mill producer source origin"),
    (Taker, "customer store shop market client retailer consumer sink destination"),
    (Thing, "class team group course machine job task truck vehicle room project route shift site location city i"),
    (Passer, "transit hub transshipment transhipment intermediate junction crossdock"),
    (Id, "id no nr num number code index idx key"),
    (Note, "note notes comment comments remark remarks description"),
    (Description, "year date zip postcode phone osmid type category region lat lon lng latitude longitude x y"),
    (Serial, "year zip zipcode postcode postalcode phone telephone osmid"),
    (Choice, "choice choices preference pref wish pick priority wahl wunsch choix vœu"),
    (X, "x easting"),
    (Y, "y northing"),
    (Z, "z"),
    (Latitude, "lat latitude"),
    (Longitude, "lon lng long longitude"),
];

/// In the order of their ranks.
pub(super) const ORDINALS: [&str; 10] =
    ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"];
/// The cells of a column of directions, and of a grid of who can do what.
pub(super) const YES: &[&str] = &["yes", "y", "true", "t", "x", "✓", "✔", "ok", "ja", "oui", "sí"];
pub(super) const NO: &[&str] = &["no", "n", "false", "f", "", "-", "✗", "nein", "non"];

/// A set of senses.
#[derive(Clone, Copy, Default)]
pub(super) struct Senses(u64);

impl Senses {
    pub(super) fn of(word: &str) -> Self {
        static INDEX: LazyLock<HashMap<&str, Senses>> = LazyLock::new(|| {
            let mut index = HashMap::<_, Senses>::new();
            for &(sense, words) in VOCABULARY {
                words.split(' ').for_each(|word| index.entry(word).or_default().0 |= 1 << sense as u32);
            }
            index
        });
        INDEX.get(word).copied().unwrap_or_default()
    }

    pub(super) fn has_any(self, senses: &[Sense]) -> bool {
        senses.iter().any(|&sense| self.0 >> sense as u32 & 1 == 1)
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }
}

pub(super) fn is_among(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(cell))
}
