//! Options by name, as the command and Python give them.

use std::time::Duration;

use bidflow_graph::InputError;
use bidflow_price::{Infeasibility, Order, Scaling, UnknownAlgorithm};

/// The value of an option.
pub trait Setting: Sized {
    /// What a message says that it can be.
    fn expected() -> String;

    fn parse(text: &str) -> Option<Self>;
}

pub fn value<S: Setting>(name: &str, text: &str) -> Result<S, InputError> {
    S::parse(&text.trim().to_lowercase().replace('_', "-"))
        .ok_or_else(|| InputError::Conflict(format!("the option {name} is '{text}', but must be {}", S::expected())))
}

/// The one of the `known` algorithms that has this name.
pub fn algorithm<A: Copy>(name: &str, known: &[A], name_of: fn(A) -> &'static str) -> Result<A, UnknownAlgorithm> {
    let unknown = || UnknownAlgorithm { name: name.into(), known: known.iter().copied().map(name_of).collect() };
    known.iter().copied().find(|&algorithm| name_of(algorithm) == name).ok_or_else(unknown)
}

/// A time limit of so many seconds. One that is too long to count is the longest.
pub fn duration(seconds: f64) -> Result<Duration, InputError> {
    if seconds >= 0.0 {
        Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    } else {
        Err(InputError::Conflict(format!("the time limit is {seconds} s, but must be zero or more")))
    }
}

pub fn unknown(name: &str, known: &[&str]) -> InputError {
    let known = if known.is_empty() { "it has none".into() } else { format!("choose from {}", known.join(", ")) };
    InputError::Conflict(format!("this kind of problem has no option '{name}': {known}"))
}

/// Makes a type a [`Setting`] whose values have names.
#[macro_export]
macro_rules! choices {
    ($type:ty: $($name:literal => $value:expr),+ $(,)?) => {
        impl $crate::settings::Setting for $type {
            fn expected() -> String {
                format!("one of {}", [$($name),+].join(", "))
            }

            fn parse(text: &str) -> Option<Self> {
                match text {
                    $($name => Some($value),)+
                    _ => None,
                }
            }
        }
    };
}

/// Defines a solver's `option`, which calls the builder method that goes with each name.
#[macro_export]
macro_rules! named_options {
    ($($name:literal => $builder:ident),* $(,)?) => {
        /// The names that [`option`](Self::option) takes.
        pub const OPTIONS: &[&str] = &[$($name),*];

        /// Sets an option by name. Names and values are those of the builder methods, in lower case with hyphens.
        ///
        /// # Errors
        /// If there is no such option, or it has no such value.
        pub fn option(self, name: &str, value: &str) -> Result<Self, ::bidflow_graph::InputError> {
            match (name.trim().replace('_', "-").as_str(), value) {
                $(($name, value) => Ok(self.$builder($crate::settings::value($name, value)?)),)*
                _ => Err($crate::settings::unknown(name, Self::OPTIONS)),
            }
        }
    };
}

choices!(bool: "yes" => true, "no" => false, "true" => true, "false" => false, "on" => true, "off" => false, "1" => true, "0" => false);
choices!(Order: "queue" => Self::Queue, "sweep" => Self::Sweep);
choices!(Infeasibility: "search" => Self::Search, "price-bound" => Self::PriceBound, "artificial" => Self::Artificial);

impl Setting for f64 {
    fn expected() -> String {
        "a number".into()
    }

    fn parse(text: &str) -> Option<Self> {
        text.parse().ok()
    }
}

impl Setting for Scaling {
    fn expected() -> String {
        "adaptive, or the number by which ε is divided".into()
    }

    fn parse(text: &str) -> Option<Self> {
        if text == "adaptive" { Some(Self::Adaptive) } else { text.parse().ok().map(Self::Fixed) }
    }
}
