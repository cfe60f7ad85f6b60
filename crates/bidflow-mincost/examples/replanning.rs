//! A plan of deliveries follows a closed road and a new depot.

use bidflow_mincost::{Error, FlowArc, Model};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut region = Model::<String, i64>::new();
    region.add_node("mill".into(), 5)?;
    region.add_node("quay".into(), -5)?;
    let bridge = region.add_arc("mill", "quay", FlowArc::cost(2).capacity(9))?;
    assert_eq!(region.solve()?.objective(), 10);

    region.remove_arc(bridge)?;
    let Err(Error::Infeasible(cut)) = region.solve() else { return Err("the quay is cut off".into()) };
    println!("Without the bridge, nothing leaves or reaches {:?}", region.nodes_of(&cut));

    region.add_node("depot".into(), 0)?;
    let first_leg = region.add_arc("mill", "depot", FlowArc::from_weights(1_u32, 8_usize)?)?;
    region.add_arc("depot", "quay", FlowArc::cost(3))?;
    let plan = region.solve()?;
    plan.verify()?;
    assert_eq!((plan.objective(), plan.flow(first_leg)?), (20, 5));
    assert_eq!(plan.price("mill")? - plan.price("quay")?, 4);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
