//! Taxis and riders come and go, and each round matches those who are there.

use bidflow_assign::{Model, Terms};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Nobody is sent further than ten minutes.
    let mut city = Model::<&str, u32, i64>::new(Terms::new().cost_limit(10));
    ["Ada", "Bo"].into_iter().try_for_each(|taxi| city.add_row(taxi))?;
    city.add_col(101)?;
    let near = city.add_pair("Ada", &101, 3)?;
    city.add_pair("Bo", &101, 6)?;
    assert_eq!(city.solve()?.row_of(&101)?, Some(&"Ada"));

    // A second rider calls, whom only Ada can reach.
    city.add_col(102)?;
    city.add_pair("Ada", &102, 2)?;
    let round = city.solve()?;
    round.verify()?;
    round.pairs().for_each(|(taxi, rider, _)| println!("{taxi} fetches rider {rider}"));
    assert_eq!((round.objective(), round.is_matched(near)?), (8, false));

    // A rider's pairs leave with the rider.
    city.remove_col(&101)?;
    assert!(city.set_cost(near, 1).is_err());
    assert_eq!(city.solve()?.col_of("Bo")?, None);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
