//! The numerical building blocks.

mod cholesky;
mod incidence;
mod kernels;
mod momentum;

pub(crate) use cholesky::Cholesky;
pub(crate) use incidence::Incidence;
pub(crate) use kernels::*;
pub(crate) use momentum::Momentum;
