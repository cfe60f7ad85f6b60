//! Chooses vector instructions at run time.
//!
//! A kernel is written once, as loops over fixed-size arrays, and marked `#[inline(always)]`. [`Isa::run`] compiles it
//! for each instruction set. No kernel reorders or fuses float operations, so all give the same bits.

use fearless_simd::{Level, dispatch};

/// An instruction set that this processor has: AVX-512, AVX2, SSE, NEON, or none.
#[derive(Clone, Copy, Debug)]
pub struct Isa(pub Level);

impl Default for Isa {
    /// The widest one.
    #[inline]
    fn default() -> Self {
        static WIDEST: std::sync::OnceLock<Level> = std::sync::OnceLock::new();
        Self(*WIDEST.get_or_init(Level::new))
    }
}

impl Isa {
    /// All that this processor has.
    pub fn available() -> impl Iterator<Item = Self> {
        let widest = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let between = [widest.as_sse4_2().map(Level::Sse4_2), widest.as_avx2().map(Level::Avx2)];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let between = [None; 0];
        [Level::baseline(), widest].into_iter().chain(between.into_iter().flatten()).map(Self)
    }

    /// Runs `kernel`, which should be an `#[inline(always)]` closure.
    #[inline(always)]
    pub fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        dispatch!(self.0, _simd => kernel())
    }
}
