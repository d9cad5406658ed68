//! The R binding.
use extendr_api::prelude::*;

/// The number of cores that this process may use.
/// @noRd
#[extendr]
fn available_cores() -> i32 {
    std::thread::available_parallelism().map_or(1, |n| n.get() as i32)
}

extendr_module! {
    mod foglasso;
    fn available_cores;
}
