//! The link between running fits and whoever waits for them.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::error::{Error, Result};

/// Counts finished lambdas and carries a request to stop. Any number of fits may share one.
#[derive(Debug, Default)]
pub struct Monitor {
    stopped: AtomicBool,
    done: AtomicUsize,
}

impl Monitor {
    /// Makes every fit that uses this monitor end soon, with [`crate::Status::Interrupted`] or,
    /// before its first lambda, with [`Error::Interrupted`].
    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    /// The number of lambdas that are finished.
    pub fn done(&self) -> usize {
        self.done.load(Relaxed)
    }

    pub(crate) fn advance(&self, lambdas: usize) {
        self.done.fetch_add(lambdas, Relaxed);
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.stopped.load(Relaxed) {
            return Err(Error::Interrupted);
        }
        Ok(())
    }
}
