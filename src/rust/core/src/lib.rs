//! Certified regularisation paths for overlapping group penalties.
//!
//! [`fit_path`] minimises `loss + lambda * (alpha * l1 + (1 - alpha) * Omega)` for each lambda and
//! bounds each answer's error by a duality gap. The crate knows nothing of R.
#![warn(missing_docs)]
#![deny(unsafe_code)]

mod design;
mod error;
mod linalg;
mod loss;
mod monitor;
mod path;
mod penalty;
mod problem;
mod report;
mod solver;

pub use design::Matrix;
pub use error::{Error, Result};
pub use loss::{path_loss, Family, Response, Ties};
pub use monitor::Monitor;
pub use path::{fit_path, Path};
pub use penalty::{prox_overlap, Overlap, Prox, Sets};
pub use problem::{Control, Lambdas, Method, Problem};
pub use report::Step;
pub use solver::TraceRow;
