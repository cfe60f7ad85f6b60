//! The parts of a solver's interface that are the same in every crate.

/// A name that is not one of a solver's algorithms.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown algorithm '{name}' for this kind of problem: choose one of {}", known.join(", "))]
pub struct UnknownAlgorithm {
    /// The name that was given.
    pub name: String,
    /// The names that exist.
    pub known: Vec<&'static str>,
}

/// Defines `Algorithm`, with `Auto` as its default, and the names of its variants.
#[doc(hidden)]
#[macro_export]
macro_rules! algorithms {
    ($(#[$auto:meta])* Auto, $($(#[$doc:meta])* $variant:ident = $name:literal,)+) => {
        /// The method that a solver runs.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Algorithm {
            $(#[$auto])*
            #[default]
            Auto,
            $($(#[$doc])* $variant,)+
        }

        impl Algorithm {
            /// Every algorithm.
            pub const ALL: &[Self] = &[Self::Auto, $(Self::$variant),+];

            /// The name by which it is parsed and reported.
            pub fn name(self) -> &'static str {
                match self {
                    Self::Auto => "auto",
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl ::std::fmt::Display for Algorithm {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.write_str(self.name())
            }
        }

        impl ::std::str::FromStr for Algorithm {
            type Err = $crate::UnknownAlgorithm;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                Self::ALL.iter().copied().find(|known| known.name() == name).ok_or_else(|| $crate::UnknownAlgorithm {
                    name: name.into(),
                    known: Self::ALL.iter().map(|known| known.name()).collect(),
                })
            }
        }
    };
}

/// Defines the builder methods of a solver that has the fields `algorithm` and `control`.
#[doc(hidden)]
#[macro_export]
macro_rules! solver_options {
    () => {
        /// A solver with the default options.
        pub fn new() -> Self {
            Self::default()
        }

        /// Chooses the method.
        pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
            self.algorithm = algorithm;
            self
        }

        /// Stops the solve after about this long.
        pub fn time_limit(mut self, limit: ::std::time::Duration) -> Self {
            self.control.time_limit = Some(limit);
            self
        }

        /// Stops the solve when `cancel` is set.
        pub fn cancel(mut self, cancel: &$crate::Cancel) -> Self {
            self.control.cancel = Some(cancel.clone());
            self
        }

        /// Calls `observer` after each phase, and about ten times a second.
        pub fn observer(mut self, observer: impl Fn(&$crate::Progress<'_>) + Send + Sync + 'static) -> Self {
            self.control.observer = Some(::std::sync::Arc::new(observer));
            self
        }

        /// Allows this many threads, for methods that can use them; 0 means one a core. The default is 1, and so is
        /// the number used without the `rayon` feature.
        pub fn threads(mut self, threads: usize) -> Self {
            self.control.threads = Some(threads);
            self
        }
    };
}
