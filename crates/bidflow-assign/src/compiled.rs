//! Where the solvers are compiled: in this crate, or without the feature `precompiled`, in the one that calls them.

#[cfg(feature = "precompiled")]
pub(crate) use bidflow_internal::concrete;

#[cfg(not(feature = "precompiled"))]
macro_rules! concrete {
    (wide $function:ident: $pointer:ty) => {
        $function::<T>
    };
    ($function:ident: $pointer:ty) => {
        $function::<T>
    };
}

#[cfg(not(feature = "precompiled"))]
pub(crate) use concrete;
