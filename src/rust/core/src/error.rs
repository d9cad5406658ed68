//! Why a call returned no result. A lambda that misses the tolerance is a status, not an error.

/// The ways in which a call can fail.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// An argument has the wrong size or holds a value outside its range.
    #[error("{0}")]
    Input(&'static str),
    /// The input is well formed, but these samples leave nothing to fit.
    #[error("{0}")]
    Degenerate(&'static str),
    /// [`crate::Monitor::stop`] was called.
    #[error("the fit was interrupted")]
    Interrupted,
}

/// The result of a call that can fail with an [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

pub(crate) fn require(condition: bool, otherwise: &'static str) -> Result<()> {
    condition.then_some(()).ok_or(Error::Input(otherwise))
}

pub(crate) fn all_finite(values: &[f64]) -> bool {
    values.iter().all(|value| value.is_finite())
}

pub(crate) fn all_non_negative(values: &[f64]) -> bool {
    values.iter().all(|&value| value >= 0.0 && value.is_finite())
}
