//! Runs jobs on worker threads while R's thread watches for an interrupt and reports progress.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{mpsc, OnceLock};
use std::time::Duration;

use extendr_api::prelude::Robj;
use foglasso_core::{Error, Monitor};

use crate::failure::{guard, Failure};
use crate::session;

/// Often enough for Ctrl-C to feel prompt.
const POLL: Duration = Duration::from_millis(100);

/// What R's thread tells R while it waits: see [`session::poll`].
pub struct Watch<'a> {
    pub progress: &'a Robj,
    pub total: usize,
    pub jump: &'a Robj,
}

/// Does `work` for each job on `threads` threads, and returns the results in order, or else the
/// first job's failure.
pub fn supervise<Job: Sync, Value: Send + Sync>(
    jobs: &[Job],
    threads: usize,
    watch: Watch,
    work: impl Fn(&Job, &Monitor) -> Result<Value, Error> + Sync,
) -> Result<Vec<Value>, Failure> {
    // A pool for each call: rayon's global one would hang in a forked child of R.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.max(1)).build();
    let pool = pool.map_err(|error| {
        Failure::Internal(format!("could not start {threads} threads: {error}"))
    })?;
    let (monitor, next) = (Monitor::default(), AtomicUsize::new(0));
    let results: Vec<OnceLock<Result<Value, Failure>>> =
        jobs.iter().map(|_| OnceLock::new()).collect();
    // Workers take jobs in order from a counter, so no more jobs than threads hold memory at once,
    // and a failure ends the queue without stopping the jobs before it.
    let drain = || loop {
        let at = next.fetch_add(1, Relaxed);
        let Some(job) = jobs.get(at) else { break };
        let result =
            guard(|| work(job, &monitor).map_err(|error| Failure::Solver(error, Some(at))));
        if results[at].get_or_init(|| result).is_err() {
            next.store(jobs.len(), Relaxed);
        }
    };
    let mut stopped = false;
    pool.in_place_scope(|scope| {
        let (running, finished) = mpsc::channel::<()>();
        for _ in 0..pool.current_num_threads().min(jobs.len()) {
            let (running, drain) = (running.clone(), &drain);
            scope.spawn(move |_| {
                drain();
                drop(running);
            });
        }
        drop(running);
        while finished.recv_timeout(POLL) == Err(mpsc::RecvTimeoutError::Timeout) {
            if !stopped && session::poll(watch.progress, monitor.done(), watch.total, watch.jump) {
                stopped = true;
                next.store(jobs.len(), Relaxed);
                monitor.stop();
            }
        }
    });
    if stopped {
        return Err(Error::Interrupted.into());
    }
    results.into_iter().map_while(OnceLock::into_inner).collect()
}
