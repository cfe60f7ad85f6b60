//! A seed gives the same instance on every machine and in every release.

use std::collections::BTreeSet;

use bidflow_gen::{Drawn, Family};

/// FNV-1a over the digits of everything that the families of a set generate.
fn fingerprint(set: &str, seed: u64) -> u64 {
    let text: String = Family::ALL
        .iter()
        .filter(|family| family.set() == set)
        .map(|family| format!("{:?}", family.generate(seed, 0.0002).unwrap()))
        .collect();
    let digits = text.bytes().filter(u8::is_ascii_digit);
    digits.fold(0xcbf2_9ce4_8422_2325, |hash, digit| (hash ^ u64::from(digit)).wrapping_mul(0x100_0000_01b3))
}

#[test]
fn instances_depend_on_the_seed_alone() {
    assert_eq!(fingerprint("classic", 1), 17_139_817_460_587_960_950);
    assert_eq!(
        [fingerprint("structures", 1), fingerprint("trials", 1)],
        [7_727_489_307_591_199_302, 6_155_071_090_018_772_586]
    );
    assert_ne!(fingerprint("classic", 2), fingerprint("classic", 1));
}

#[test]
fn a_scale_out_of_range_is_refused() {
    for scale in [0.0, -1.0, f64::NAN, 1e9] {
        assert!(Family::ALL[0].generate(1, scale).is_err());
    }
}

#[test]
fn each_seed_draws_new_recipes_and_repeats_its_own() {
    let draw = |seed| Drawn::all().map(move |drawn| drawn.generate(seed, 0.0002).unwrap());
    assert!(draw(1).eq(draw(1)));
    let recipes: BTreeSet<String> = (1..=3).flat_map(draw).map(|(_, recipe)| recipe).collect();
    assert!(recipes.len() > 29 * Drawn::all().count() / 10, "{} recipes", recipes.len());
}
