//! Chooses vector instructions at run time.
//!
//! A kernel is written once, as loops over fixed-size arrays, and marked `#[inline(always)]`. [`Isa::run`] compiles it
//! for each instruction set. No kernel reorders or fuses float operations, so all give the same bits.

use fearless_simd::Level;

/// An instruction set that this processor has: AVX-512, AVX2, or what every processor of its kind has, such as NEON.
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
        let between = [widest.as_avx2().map(Level::Avx2)];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let between = [None; 0];
        [Level::baseline(), widest].into_iter().chain(between.into_iter().flatten()).map(Self)
    }

    /// Runs `kernel`, which should be an `#[inline(always)]` closure.
    #[inline(always)]
    pub fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        // Each set is a copy of every kernel to compile, and those between SSE2 and AVX2 gain little.
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        {
            use fearless_simd::Simd;
            match (self.0.as_avx512(), self.0.as_avx2()) {
                (Some(simd), _) => simd.vectorize(kernel),
                (_, Some(simd)) => simd.vectorize(kernel),
                _ => kernel(),
            }
        }
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        kernel()
    }
}

/// Evaluates an expression that is written with `fearless_simd`'s vectors, for the widest of the same sets.
#[macro_export]
macro_rules! with_simd {
    ($simd:ident => $body:expr) => {{
        let level = $crate::isa::Isa::default().0;
        #[cfg(target_arch = "x86_64")]
        let result = match (level.as_avx512(), level.as_avx2(), level.as_sse2()) {
            (Some($simd), ..) => $simd.vectorize(#[inline(always)] || $body),
            (_, Some($simd), _) => $simd.vectorize(#[inline(always)] || $body),
            (.., Some($simd)) => $body,
            _ => unreachable!("every x86-64 processor has SSE2"),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(level, $simd => $body);
        result
    }};
}
