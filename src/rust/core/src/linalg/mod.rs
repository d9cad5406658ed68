//! The numerical building blocks.

mod cholesky;
mod incidence;
mod kernels;

pub(crate) use cholesky::Cholesky;
pub(crate) use incidence::Incidence;
pub(crate) use kernels::*;
