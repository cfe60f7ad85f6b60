//! Chooses vector instructions at run time.
//!
//! A kernel is written once, as loops over fixed-size arrays, and marked `#[inline(always)]`. Each entry point here
//! compiles it for one instruction set. No kernel reorders or fuses float operations, so all give the same bits.

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    /// What the build's target guarantees: NEON on AArch64, SSE2 on x86-64, scalar code where there is no vector unit.
    Baseline,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Default for Isa {
    /// The widest one.
    #[inline]
    fn default() -> Self {
        static WIDEST: std::sync::OnceLock<Isa> = std::sync::OnceLock::new();
        *WIDEST.get_or_init(|| Self::available().last().unwrap_or(Self(Level::Baseline)))
    }
}

impl Isa {
    /// All that this processor has, narrowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let levels = {
            use std::arch::is_x86_feature_detected as has;
            let avx2 = has!("avx2") && has!("bmi1") && has!("popcnt");
            let avx512 = avx2 && has!("avx512f") && has!("avx512dq") && has!("avx512vl") && has!("avx512bw");
            [(Level::Baseline, true), (Level::Avx2, avx2), (Level::Avx512, avx512)]
        };
        #[cfg(not(target_arch = "x86_64"))]
        let levels = [(Level::Baseline, true)];
        levels.into_iter().filter_map(|(level, present)| present.then_some(Self(level)))
    }

    /// Runs `kernel`, which should be an `#[inline(always)]` closure.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        match self.0 {
            Level::Baseline => kernel(),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: only `available` makes this level, after detecting each feature that the function enables.
            Level::Avx2 => unsafe { with_avx2(kernel) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Level::Avx512 => unsafe { with_avx512(kernel) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,popcnt")]
fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,popcnt,avx512f,avx512dq,avx512vl,avx512bw")]
fn with_avx512<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}
