//! The forms in which serde stores a network, the costs that are checked, and a solver.

use bidflow_graph::{InputError, stored_as};
use bidflow_price::{Order, Scaling};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Algorithm, Cost, Curve, Network, PiecewiseLinear, Solver};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ArcForm<C> {
    cost: C,
    /// `None` is unlimited.
    lower: Option<f64>,
    upper: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct NetworkForm<C> {
    supplies: Vec<f64>,
    arcs: Vec<(usize, usize, ArcForm<C>)>,
    #[serde(default)]
    whole_numbers: bool,
}

impl<C: Cost> NetworkForm<C> {
    fn checked(self) -> Result<Network<C>, InputError> {
        let mut network = Network::with_supplies(&self.supplies)?;
        for (tail, head, ArcForm { cost, lower, upper }) in self.arcs {
            network.add_arc(tail, head, lower.unwrap_or(f64::NEG_INFINITY)..=upper.unwrap_or(f64::INFINITY), cost)?;
        }
        if self.whole_numbers { network.whole_numbers() } else { Ok(network) }
    }
}

impl<C: Cost + Serialize> Serialize for Network<C> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let arcs = self.costs.iter().enumerate().map(|(arc, cost)| {
            let ((tail, head), bounds) = (self.graph().ends(arc), self.frame.arc(arc));
            (tail, head, ArcForm { cost, lower: bounds.lower, upper: bounds.upper })
        });
        let supplies = (0..self.graph().node_count()).map(|node| self.frame.supply(node)).collect();
        NetworkForm { supplies, arcs: arcs.collect(), whole_numbers: self.whole }.serialize(serializer)
    }
}

impl<'de, C: Cost + Deserialize<'de>> Deserialize<'de> for Network<C> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        NetworkForm::deserialize(deserializer)?.checked().map_err(serde::de::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PiecesForm {
    kinks: Vec<f64>,
    slopes: Vec<f64>,
}

impl PiecesForm {
    fn of(cost: &PiecewiseLinear) -> Self {
        Self { kinks: cost.kinks().to_vec(), slopes: cost.slopes.clone() }
    }

    fn checked(self) -> Result<PiecewiseLinear, InputError> {
        PiecewiseLinear::new(&self.kinks, &self.slopes)
    }
}

stored_as!(PiecesForm, PiecewiseLinear);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct CurveForm {
    points: Vec<(f64, f64)>,
}

impl CurveForm {
    fn of(curve: &Curve) -> Self {
        Self { points: curve.points.clone() }
    }

    fn checked(self) -> Result<Curve, InputError> {
        Curve::through(&self.points)
    }
}

stored_as!(CurveForm, Curve);

bidflow_internal::stored_solver! {
    |options|
    scaling: Scaling = options.scaling,
    order: Order = options.order,
    beta: f64 = options.beta,
    gap: f64 = options.gap,
    ; check: options.scaling.fixed_divisor().and(options.check_alone())
}
