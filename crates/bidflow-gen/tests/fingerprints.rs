//! A seed gives the same instance on every machine and in every release.

use bidflow_gen::Family;

/// FNV-1a over the digits of everything that the families generate.
fn fingerprint(seed: u64) -> u64 {
    let text: String =
        Family::ALL.iter().map(|family| format!("{:?}", family.generate(seed, 0.0002).unwrap())).collect();
    let digits = text.bytes().filter(u8::is_ascii_digit);
    digits.fold(0xcbf2_9ce4_8422_2325, |hash, digit| (hash ^ u64::from(digit)).wrapping_mul(0x100_0000_01b3))
}

#[test]
fn instances_depend_on_the_seed_alone() {
    assert_eq!(fingerprint(1), 17_139_817_460_587_960_950);
    assert_ne!(fingerprint(2), fingerprint(1));
}

#[test]
fn a_scale_out_of_range_is_refused() {
    for scale in [0.0, -1.0, f64::NAN, 1e9] {
        assert!(Family::ALL[0].generate(1, scale).is_err());
    }
}
