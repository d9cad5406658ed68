//! Runs jobs on worker threads while R's thread watches for an interrupt and reports progress.

use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{mpsc, OnceLock};
use std::time::Duration;

use extendr_api::prelude::{pairlist, Conversions, Robj};
use foglasso_core::{Error, Monitor};

use crate::failure::{guard, Failure};

const POLL: Duration = Duration::from_millis(100);

extern "C" {
    fn R_CheckUserInterrupt();
    fn R_ToplevelExec(function: extern "C" fn(*mut c_void), data: *mut c_void) -> c_int;
}

/// Whether the user has asked R to stop. Only R's thread may call this.
fn interrupted() -> bool {
    extern "C" fn check(_: *mut c_void) {
        // SAFETY: the jump that an interrupt makes leaves only this frame, which owns nothing.
        unsafe { R_CheckUserInterrupt() }
    }
    // SAFETY: this is R's thread, and `R_ToplevelExec` stops the jump before any Rust destructor.
    unsafe { R_ToplevelExec(check, std::ptr::null_mut()) == 0 }
}

/// Does `work` for each job on `threads` threads, and returns the results in order, or else the
/// first job's failure. `progress` is `NULL` or an R function, with the total to pass to it.
pub fn supervise<Job: Sync, Value: Send + Sync>(
    jobs: &[Job],
    threads: usize,
    (progress, total): (&Robj, usize),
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
            // An interrupt that arrives while R runs the callback makes the callback fail.
            let report = |callback: extendr_api::Function| {
                callback.call(pairlist!(monitor.done() as f64, total as f64)).is_err()
            };
            if !stopped && (interrupted() || progress.as_function().is_some_and(report)) {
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
