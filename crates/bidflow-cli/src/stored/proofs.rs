//! Answers as version 1 of the format holds them. These types are the format: the library's may change, and these may
//! only gain fields that have a default.

use std::borrow::Cow;

use bidflow::{Attempt, Number, Stats, Status, assignment, convex, maxflow, mincost, path, transport};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::answer::{Distance, DistanceList, Never, Outcome, RankedPaths};

/// A value that has a form in solution files.
pub(crate) trait Storable {
    type Form: Serialize + DeserializeOwned;

    fn store(&self) -> Self::Form;
    fn load(form: Self::Form) -> Self;
}

impl<S: Storable> Storable for Vec<S> {
    type Form = Vec<S::Form>;

    fn store(&self) -> Self::Form {
        self.iter().map(S::store).collect()
    }

    fn load(form: Self::Form) -> Self {
        form.into_iter().map(S::load).collect()
    }
}

/// Defines the form of a struct, as each field's name in the file, its name in Rust, and its type. The type of a field
/// that has a form of its own stands in brackets.
macro_rules! form {
    (@type [$type:ty]) => { <$type as Storable>::Form };
    (@type ($type:ty)) => { $type };
    (@store [$type:ty] $value:expr) => { Storable::store($value) };
    (@store ($type:ty) $value:expr) => { Clone::clone($value) };
    (@load [$type:ty] $value:expr) => { Storable::load($value) };
    (@load ($type:ty) $value:expr) => { $value };
    ($(#[$more:meta])* $form:ident $(<$t:ident>)? of $type:ty, from $empty:expr; $($name:literal $field:ident $kind:tt),+) => {
        #[derive(Serialize, Deserialize)]
        #[serde(bound = "")]
        $(#[$more])*
        pub(crate) struct $form $(<$t: Number>)? {
            $(#[serde(rename = $name)] $field: form!(@type $kind),)+
        }

        impl $(<$t: Number>)? Storable for $type {
            type Form = $form $(<$t>)?;

            fn store(&self) -> Self::Form {
                $form { $($field: form!(@store $kind &self.$field),)+ }
            }

            fn load(form: Self::Form) -> Self {
                let mut value: Self = $empty;
                $(value.$field = form!(@load $kind form.$field);)+
                value
            }
        }
    };
    ($(#[$more:meta])* $form:ident $(<$t:ident>)? of $type:ty; $($fields:tt)+) => {
        form!($(#[$more])* $form $(<$t>)? of $type, from Default::default(); $($fields)+);
    };
}

form!(#[derive(Default)] #[serde(default)] StatsForm of Stats;
    "algorithm" algorithm (Cow<'static, str>), "finish" finish (Option<Cow<'static, str>>), "phases" phases (u64),
    "bids" bids (u64), "pushes" pushes (u64), "price_rises" price_rises (u64), "scans" scans (u64),
    "augmentations" augmentations (u64), "work" work (u64), "route" route [Vec<Attempt>]);

form!(#[derive(Default)] #[serde(default)] AttemptForm of Attempt;
    "strategy" strategy (Cow<'static, str>), "outcome" outcome [bidflow::Outcome], "work" work (u64), "parts" parts (u64));

/// The route proves nothing, so an outcome that only a later release knows is no reason to refuse a file.
impl Storable for bidflow::Outcome {
    type Form = String;

    fn store(&self) -> String {
        self.name().into()
    }

    fn load(name: String) -> Self {
        Self::ALL.iter().copied().find(|outcome| outcome.name() == name).unwrap_or_default()
    }
}

form!(AssignmentForm<T> of assignment::Solution<T>;
    "status" status [Status], "objective" objective (T::Total), "gap" gap (T::Total),
    "col_of_row" col_of_row (Vec<Option<usize>>), "row_prices" row_prices (Vec<T::Total>),
    "col_prices" col_prices (Vec<T::Total>), "crowded_rows" crowded_rows (Vec<usize>), "stats" stats [Stats]);
form!(ShortageForm of assignment::Shortage; "rows" rows (Vec<usize>), "cols" cols (Vec<usize>));

form!(PlanForm<T> of transport::Solution<T>;
    "status" status [Status], "objective" objective (T::Total), "gap" gap (T::Total),
    "plan" plan [Vec<transport::Shipment<T>>], "row_prices" row_prices (Vec<T::Total>),
    "col_prices" col_prices (Vec<T::Total>), "mass_price" mass_price (T::Total), "stats" stats [Stats]);
form!(ShipmentForm<T> of transport::Shipment<T>; "row" row (usize), "col" col (usize), "mass" mass (T));
form!(BottleneckForm of transport::Bottleneck;
    "rows" rows (Vec<usize>), "cols" cols (Vec<usize>), "totals" totals (Option<[f64; 2]>));

form!(MultiForm<T> of assignment::multi::Solution<T>;
    "objective" objective (T::Total), "row_of_col" row_of_col (Vec<usize>), "proof" proof [transport::Solution<T>]);
form!(CoverForm<T> of assignment::multi::Cover<T>;
    "objective" objective (T::Total), "pairs" pairs (Vec<(usize, usize)>), "prices" prices ([Vec<T::Total>; 2]),
    "stats" stats [Stats]);

form!(FlowForm<T> of mincost::Solution<T>;
    "objective" objective (T::Total), "flows" flows (Vec<T>), "prices" prices (Vec<T::Total>), "stats" stats [Stats]);
form!(CutForm of mincost::Cut;
    "nodes" nodes (Vec<usize>), "oversupplied" oversupplied (bool), "totals" totals (Option<[f64; 2]>));
form!(FlowCycleForm of mincost::Cycle; "steps" steps [Vec<mincost::Step>]);
form!(StepForm of mincost::Step, from mincost::Step { arc: 0, forward: true }; "arc" arc (usize), "forward" forward (bool));

form!(ConvexForm of convex::Solution;
    "status" status [Status], "objective" objective (f64), "dual" dual (f64), "gap" gap (f64),
    "flows" flows (Vec<f64>), "prices" prices (Vec<f64>), "stats" stats [Stats]);

form!(MaxFlowForm<T> of maxflow::Solution<T>;
    "objective" objective (T::Total), "flows" flows (Vec<T>), "source_side" source_side (Vec<bool>),
    "cut_only" cut_only (bool), "stats" stats [Stats]);
form!(UnlimitedPathForm of maxflow::UnlimitedPath; "arcs" arcs (Vec<usize>));

form!(TreeForm<T> of path::Solution<T>;
    "objective" objective (T::Total), "root" root (usize), "tree" tree (Vec<Option<usize>>),
    "prices" prices (Vec<Option<T::Total>>), "stats" stats [Stats]);
form!(PathForm<T> of path::Path<T>; "length" length (T::Total), "arcs" arcs (Vec<usize>));
form!(SeparatorForm of path::Separator; "target" target (usize), "nodes" nodes (Vec<usize>), "arcs" arcs (Vec<usize>));
form!(DistanceForm<T> of Distance<T>; "from" from (usize), "to" to (usize), "length" length (T::Total));
form!(DistanceListForm<T> of DistanceList<T>; "pairs" pairs [Vec<Distance<T>>]);
form!(PathCycleForm of path::Cycle; "arcs" arcs (Vec<usize>));
form!(RankedForm<T> of RankedPaths<T>;
    "status" status [Status], "paths" paths [Vec<path::Path<T>>], "shortest" shortest [path::Solution<T>],
    "stats" stats [Stats]);
form!(DisjointForm<T> of path::disjoint::Solution<T>;
    "objective" objective (T::Total), "paths" paths [Vec<path::Path<T>>],
    "prices" prices (Vec<Option<[T::Total; 2]>>), "stats" stats [Stats]);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum StatusForm {
    Optimal,
    WithinGap,
    Stopped,
    Stalled,
}

impl Storable for Status {
    type Form = StatusForm;

    fn store(&self) -> StatusForm {
        match self {
            Self::Optimal => StatusForm::Optimal,
            Self::WithinGap => StatusForm::WithinGap,
            Self::Stalled => StatusForm::Stalled,
            _ => StatusForm::Stopped,
        }
    }

    fn load(form: StatusForm) -> Self {
        match form {
            StatusForm::Optimal => Self::Optimal,
            StatusForm::WithinGap => Self::WithinGap,
            StatusForm::Stopped => Self::Stopped,
            StatusForm::Stalled => Self::Stalled,
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum OutcomeForm<S, I, U> {
    Solution(S),
    Infeasible(I),
    Unbounded(U),
}

impl<S: Storable, I: Storable, U: Storable> Storable for Outcome<S, I, U> {
    type Form = OutcomeForm<S::Form, I::Form, U::Form>;

    fn store(&self) -> Self::Form {
        match self {
            Self::Solved(solution) => OutcomeForm::Solution(solution.store()),
            Self::Infeasible(proof) => OutcomeForm::Infeasible(proof.store()),
            Self::Unbounded(proof) => OutcomeForm::Unbounded(proof.store()),
        }
    }

    fn load(form: Self::Form) -> Self {
        match form {
            OutcomeForm::Solution(solution) => Self::Solved(S::load(solution)),
            OutcomeForm::Infeasible(proof) => Self::Infeasible(I::load(proof)),
            OutcomeForm::Unbounded(proof) => Self::Unbounded(U::load(proof)),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) enum NeverForm {}

impl Storable for Never {
    type Form = NeverForm;

    fn store(&self) -> NeverForm {
        match *self {}
    }

    fn load(form: NeverForm) -> Self {
        match form {}
    }
}
