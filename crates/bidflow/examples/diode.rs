//! Currents in a bridge of resistors with a diode across it, checked against Kirchhoff's laws.
//!
//! A circuit settles where the integrals of its parts' voltage curves add up to least, and the prices are then the
//! potentials (Bertsekas, *Auction Algorithms for Network Transport*, §4.4.3).

use std::error::Error;

use bidflow::convex::{self, AnyCost, Cost, Network, Quadratic};

/// Shockley's diode, whose voltage is `thermal · ln(1 + current / leak)`.
struct Diode {
    leak: f64,
    thermal: f64,
}

impl Cost for Diode {
    fn interval(&self) -> (f64, f64) {
        (0.0, f64::INFINITY)
    }

    fn value(&self, current: f64) -> f64 {
        (self.leak + current) * self.right_derivative(current) - self.thermal * current
    }

    fn right_derivative(&self, current: f64) -> f64 {
        self.thermal * (current / self.leak).ln_1p()
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let fed = [1.0, 0.0, 0.0, -1.0];
    let mut circuit = Network::<AnyCost>::with_supplies(&fed)?;
    for (from, to, ohms) in [(0, 1, 2.0), (0, 2, 10.0), (1, 3, 10.0), (2, 3, 3.0)] {
        circuit.add_arc(from, to, .., Box::new(Quadratic { linear: 0.0, quadratic: ohms }))?;
    }
    circuit.add_arc(1, 2, .., Box::new(Diode { leak: 1e-9, thermal: 0.026 }))?;
    let solution = convex::Solver::new().gap(1e-12).solve(&circuit)?;
    solution.verify(&circuit)?;

    let mut left = fed;
    for (part, &current) in solution.flows.iter().enumerate() {
        let (from, to) = circuit.graph().ends(part);
        let voltage = solution.prices[from] - solution.prices[to];
        println!("{from} → {to}: {current:.4} A at {voltage:.4} V");
        // The voltage law: each part's voltage is a difference of potentials.
        assert!((voltage - circuit.costs()[part].right_derivative(current)).abs() < 1e-4);
        left[from] -= current;
        left[to] += current;
    }
    // The current law: what enters a junction leaves it.
    assert!(left.iter().all(|current| current.abs() < 1e-12));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
