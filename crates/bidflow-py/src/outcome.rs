//! The solvers' errors as Python's exceptions, and those exceptions as claims to verify.

use bidflow::{VerifyError, assignment, convex, maxflow, mincost, path, transport};
use pyo3::exceptions::{PyOverflowError, PyTimeoutError};
use pyo3::prelude::*;

use crate::convert::{Field, Object, value_error};
use crate::package::imported;

/// An error that has an exception.
pub(crate) trait Failure: Sized {
    /// Fails only if the exception cannot be made.
    fn exception(self, py: Python<'_>) -> PyResult<PyErr>;

    fn raise(self, py: Python<'_>) -> PyErr {
        self.exception(py).unwrap_or_else(|error| error)
    }
}

/// Gives each case that has a proof its class of exception.
macro_rules! failure {
    ($error:ty: $($case:ident => $class:ident),+) => {
        impl Failure for $error {
            fn exception(self, py: Python<'_>) -> PyResult<PyErr> {
                let message = self.to_string();
                Ok(match self {
                    $(Self::$case(proof) => {
                        PyErr::from_value(imported!(py, _errors.$class).call1((message, proof.to_py(py)?))?)
                    })+
                    Self::Stopped(_) => PyTimeoutError::new_err(message),
                    Self::Overflow => PyOverflowError::new_err(message),
                    _ => value_error(message),
                })
            }
        }
    };
}

failure!(assignment::Error: Infeasible => InfeasibleError);
failure!(transport::Error: Infeasible => InfeasibleError);
failure!(mincost::Error: Infeasible => InfeasibleError, Unbounded => UnboundedError);
failure!(convex::Error: Infeasible => InfeasibleError, Unbounded => UnboundedError);
failure!(maxflow::Error: Unbounded => UnboundedError);
failure!(path::Error: Infeasible => InfeasibleError, Unbounded => UnboundedError);

/// A solver's result as the package's, or as its exception.
pub(crate) fn reply(py: Python<'_>, result: Result<impl Field, impl Failure>) -> PyResult<Object<'_>> {
    result.map_err(|error| error.raise(py))?.to_py(py)
}

/// A `VerificationError`.
pub(crate) fn refutation(py: Python<'_>, message: &dyn ToString) -> PyResult<PyErr> {
    Ok(PyErr::from_value(imported!(py, _errors.VerificationError).call1((message.to_string(),))?))
}

/// A result, or the proof in an exception.
pub(crate) enum Claim<'py> {
    Solved(Object<'py>),
    Infeasible(Object<'py>),
    Unbounded(Object<'py>),
}

impl<'py> Claim<'py> {
    pub(crate) fn of(answer: &Object<'py>) -> PyResult<Self> {
        Ok(if answer.is_instance(imported!(answer.py(), _errors.InfeasibleError))? {
            Self::Infeasible(answer.getattr("proof")?)
        } else if answer.is_instance(imported!(answer.py(), _errors.UnboundedError))? {
            Self::Unbounded(answer.getattr("proof")?)
        } else {
            Self::Solved(answer.clone())
        })
    }
}

/// `None` if what is claimed passes the check.
pub(crate) fn verdict<'py, A: Field + Send>(
    claimed: &Object<'py>,
    check: impl FnOnce(A) -> Result<(), VerifyError> + Send,
) -> PyResult<Object<'py>> {
    let (py, claimed) = (claimed.py(), A::from_py(claimed)?);
    match py.detach(|| check(claimed)) {
        Ok(()) => Ok(py.None().into_bound(py)),
        Err(error) => Err(refutation(py, &error)?),
    }
}

/// If the request is to verify, does that and returns from the function. Each kind of claim has its type of answer.
macro_rules! verify_if_asked {
    ($request:expr, $problem:expr, $($kind:ident: $type:ty),+) => {
        if let Some(answer) = &$request.answer {
            #[allow(unreachable_patterns)]
            return match $crate::outcome::Claim::of(answer)? {
                $($crate::outcome::Claim::$kind(claimed) => {
                    $crate::outcome::verdict(&claimed, |claimed: $type| claimed.verify($problem))
                })+
                _ => Err($crate::outcome::refutation(answer.py(), &"a problem of this kind cannot raise that error")?),
            };
        }
    };
}
pub(crate) use verify_if_asked;
