//! The parts of a solver's interface that are the same in every crate.

/// Defines `Algorithm`, with `Auto` as its default, and the names of its variants. Shortcuts are the steps of `Auto` that
/// need a structure which only `Auto` looks for.
#[macro_export]
macro_rules! algorithms {
    ($(#[$auto:meta])* Auto, $($(#[$doc:meta])* $variant:ident = $name:literal,)+
        $(; special: $($(#[$special_doc:meta])* $special:ident = $special_name:literal,)*
        ; shortcuts: $($(#[$shortcut_doc:meta])* $shortcut:ident = $shortcut_name:literal,)*)?) => {
        /// The method that a solver runs.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Algorithm {
            $(#[$auto])*
            #[default]
            Auto,
            $($(#[$doc])* $variant,)+
            $(
                $($(#[$special_doc])* $special,)*
                $($(#[$shortcut_doc])*
                ///
                /// It is a step of `Auto`. Asking for it runs it first, and the other steps follow if it does not suit.
                $shortcut,)*
            )?
        }

        impl Algorithm {
            /// Every algorithm that serves problems of any structure.
            pub const ALL: &[Self] = &[Self::Auto, $(Self::$variant),+];

            /// The others, each of which serves only some problems.
            pub const SPECIAL: &[Self] = &[$($(Self::$special,)* $(Self::$shortcut,)*)?];

            /// Whether only `Auto` can tell that it applies.
            pub(crate) fn is_shortcut(self) -> bool {
                [$($(Self::$shortcut,)*)?].contains(&self)
            }

            /// The name by which it is parsed and reported.
            pub fn name(self) -> &'static str {
                match self {
                    Self::Auto => "auto",
                    $(Self::$variant => $name,)+
                    $($(Self::$special => $special_name,)* $(Self::$shortcut => $shortcut_name,)*)?
                }
            }

            /// The name, unless the choice of method is left to the solver.
            pub(crate) fn named(self) -> Option<&'static str> {
                (self != Self::Auto).then(|| self.name())
            }
        }

        impl ::std::fmt::Display for Algorithm {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.write_str(self.name())
            }
        }

        #[cfg(feature = "serde")]
        impl ::serde::Serialize for Algorithm {
            fn serialize<S: ::serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(self.name())
            }
        }

        #[cfg(feature = "serde")]
        impl<'de> ::serde::Deserialize<'de> for Algorithm {
            fn deserialize<D: ::serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <String as ::serde::Deserialize>::deserialize(deserializer)?.parse().map_err(::serde::de::Error::custom)
            }
        }

        impl ::std::str::FromStr for Algorithm {
            type Err = ::bidflow_price::UnknownAlgorithm;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                $crate::settings::algorithm(name, &[Self::ALL, Self::SPECIAL].concat(), Self::name)
            }
        }
    };
}

/// Defines the builder methods of a solver whose field `options` has `algorithm` and `control`, and those of the
/// further options that are listed.
#[macro_export]
macro_rules! solver_options {
    (@scaling) => {
        /// Chooses how ε falls in the auctions.
        #[must_use]
        pub fn scaling(mut self, scaling: ::bidflow_price::Scaling) -> Self {
            self.options.control.note_scaling(self.options.scaling, scaling);
            self.options.scaling = scaling;
            self
        }

        /// Keeps ε at one value: [`Scaling::Constant`](::bidflow_price::Scaling::Constant).
        #[must_use]
        pub fn epsilon(self, epsilon: f64) -> Self {
            self.scaling(::bidflow_price::Scaling::Constant(epsilon))
        }
    };
    (@infeasibility) => {
        /// Chooses how an auction in plain mode learns that the problem is infeasible.
        #[must_use]
        pub fn infeasibility(mut self, test: ::bidflow_price::Infeasibility) -> Self {
            self.options.control.infeasibility = test;
            self
        }
    };
    (@order) => {
        /// Chooses the order in which ε-relaxation and its relatives take the nodes.
        #[must_use]
        pub fn order(mut self, order: ::bidflow_price::Order) -> Self {
            self.options.order = order;
            self
        }
    };
    ($($more:ident),*) => {
        $($crate::solver_options!(@$more);)*

        /// A solver with the default options.
        pub fn new() -> Self {
            Self::default()
        }

        /// Chooses the method.
        #[must_use]
        pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
            self.options.control.first = algorithm.is_shortcut().then(|| algorithm.name());
            self.options.algorithm = if algorithm.is_shortcut() { Algorithm::Auto } else { algorithm };
            self
        }

        /// Runs the named method as its paper prints it: with no global repricing, no cap on paths and no classical start,
        /// and on integer data with ε-scaling to the end in place of a classical finish. It is for study, and can be very slow.
        #[must_use]
        pub fn plain(mut self, plain: bool) -> Self {
            self.options.control.plain = plain;
            self
        }

        /// Leaves a strategy of `Auto` out, to measure what it gains.
        #[doc(hidden)]
        #[must_use]
        pub fn without(mut self, strategy: &str) -> Self {
            self.options.control.without = Some(strategy.into());
            self
        }

        /// Stops the solve after about this long.
        #[must_use]
        pub fn time_limit(mut self, limit: ::std::time::Duration) -> Self {
            self.options.control.time_limit = Some(limit);
            self
        }

        /// Stops the solve when `cancel` is set.
        #[must_use]
        pub fn cancel(mut self, cancel: &::bidflow_price::Cancel) -> Self {
            self.options.control.cancel = Some(cancel.clone());
            self
        }

        /// Calls `observer` after each phase, and about ten times a second.
        #[must_use]
        pub fn observer(mut self, observer: impl Fn(&::bidflow_price::Progress<'_>) + Send + Sync + 'static) -> Self {
            self.options.control.observer = Some(::std::sync::Arc::new(observer));
            self
        }

        /// Calls `observer` with each step of a method in [`plain`](Self::plain) mode. Other modes refuse it.
        #[must_use]
        pub fn trace(mut self, observer: impl Fn(&::bidflow_price::Event) + Send + Sync + 'static) -> Self {
            self.options.control.trace = Some(::std::sync::Arc::new(observer));
            self
        }

        /// Allows this many threads, for methods that can use them; 0 means one a core. The default is 1, and so is
        /// the number used without the `rayon` feature. A solve that is called inside a rayon pool stays in it.
        #[must_use]
        pub fn threads(mut self, threads: usize) -> Self {
            self.options.control.threads = Some(threads);
            self
        }
    };
}

/// Defines a solver's `Error`: the given cases, beside those that every solver has.
#[macro_export]
macro_rules! solver_error {
    ($(#[$doc:meta])* pub enum Error { $($cases:tt)* } $(#[$stopped:meta])* Stopped, $(#[$overflow:meta])* Overflow) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, thiserror::Error)]
        #[non_exhaustive]
        pub enum Error {
            /// The problem or the options make no sense, or the named method cannot solve this problem.
            #[error(transparent)]
            Input(::bidflow_graph::InputError),
            $($cases)*
            $(#[$stopped])*
            #[error("{0}")]
            Stopped(#[from] ::bidflow_price::Stop),
            $(#[$overflow])*
            Overflow,
        }

        impl From<::bidflow_graph::InputError> for Error {
            fn from(error: ::bidflow_graph::InputError) -> Self {
                if matches!(error, ::bidflow_graph::InputError::Overflow { .. }) { Self::Overflow } else { Self::Input(error) }
            }
        }
    };
}

/// The function that is generic over `T: Number`, as a pointer to a copy that is compiled once, in this crate, rather
/// than again by every caller. With `wide`, that holds for the 64-bit types, and callers compile the rare others.
#[macro_export]
macro_rules! concrete {
    (@table #[$narrow:meta] $function:ident: $pointer:ty) => {{
        struct Copies;
        impl ::bidflow_graph::PerNumber for Copies {
            type Entry<T: ::bidflow_graph::Number> = $pointer;
            #[$narrow]
            fn i32() -> Self::Entry<i32> {
                $function::<i32>
            }
            #[inline(never)]
            fn i64() -> Self::Entry<i64> {
                $function::<i64>
            }
            #[$narrow]
            fn f32() -> Self::Entry<f32> {
                $function::<f32>
            }
            #[inline(never)]
            fn f64() -> Self::Entry<f64> {
                $function::<f64>
            }
        }
        T::pick::<Copies>()
    }};
    (wide $function:ident: $pointer:ty) => {
        $crate::concrete!(@table #[inline] $function: $pointer)
    };
    ($function:ident: $pointer:ty) => {
        $crate::concrete!(@table #[inline(never)] $function: $pointer)
    };
}
