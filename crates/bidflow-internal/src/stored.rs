//! How serde stores solvers and problems, which is the same in every crate.

/// Gives `Solver` serde's traits. Each further option is listed as its builder method, its type, and its value in `$options` if it
/// has one. `check` refuses options that contradict each other.
#[macro_export]
macro_rules! stored_solver {
    (|$options:ident| $($name:ident: $type:ty = $value:expr,)* ; check: $check:expr) => {
        #[derive(::serde::Serialize, ::serde::Deserialize, Default)]
        #[serde(default, deny_unknown_fields)]
        struct SolverForm {
            algorithm: Algorithm,
            plain: bool,
            threads: Option<usize>,
            /// In seconds.
            time_limit: Option<f64>,
            $($name: Option<$type>,)*
        }

        impl SolverForm {
            fn of(Solver { options: $options }: &Solver) -> Self {
                let control = &$options.control;
                Self {
                    algorithm: control.first.and_then(|step| step.parse().ok()).unwrap_or($options.algorithm),
                    plain: control.plain,
                    threads: control.threads,
                    time_limit: control.time_limit.map(|limit| limit.as_secs_f64()),
                    $($name: $value.into(),)*
                }
            }

            fn checked(self) -> Result<Solver, ::bidflow_graph::InputError> {
                let mut solver = Solver::new().algorithm(self.algorithm).plain(self.plain);
                solver = self.threads.into_iter().fold(solver, Solver::threads);
                solver = self.time_limit.map($crate::settings::duration).transpose()?.into_iter().fold(solver, Solver::time_limit);
                $(solver = self.$name.into_iter().fold(solver, Solver::$name);)*
                let $options = &solver.options;
                $check?;
                Ok(solver)
            }
        }

        ::bidflow_graph::stored_as!(SolverForm, Solver);
    };
}

/// Defines `OwnedProblem`, and lets `Problem` be written. `ProblemForm<T>` has `of(&problem)`, `problem(&self)` and `check(&self)`.
#[macro_export]
macro_rules! owned_problem {
    () => {
        /// A [`Problem`] that owns its data, so that serde can read it. It is checked as it is read, and both are written alike.
        #[derive(Clone, Debug)]
        pub struct OwnedProblem<T: ::bidflow_graph::Number>(ProblemForm<T>);

        impl<T: ::bidflow_graph::Number> OwnedProblem<T> {
            /// The problem, to solve or to verify an answer to.
            pub fn problem(&self) -> Problem<'_, T> {
                self.0.problem()
            }
        }

        impl<T: ::bidflow_graph::Number> ::serde::Serialize for Problem<'_, T> {
            fn serialize<S: ::serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                ::serde::Serialize::serialize(&ProblemForm::of(self).map_err(::serde::ser::Error::custom)?, serializer)
            }
        }

        impl<T: ::bidflow_graph::Number> ::serde::Serialize for OwnedProblem<T> {
            fn serialize<S: ::serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                ::serde::Serialize::serialize(&self.0, serializer)
            }
        }

        impl<'de, T: ::bidflow_graph::Number> ::serde::Deserialize<'de> for OwnedProblem<T> {
            fn deserialize<D: ::serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let form: ProblemForm<T> = ::serde::Deserialize::deserialize(deserializer)?;
                form.check().map_err(::serde::de::Error::custom)?;
                Ok(Self(form))
            }
        }
    };
}
