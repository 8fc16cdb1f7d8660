//! The threads that fly runs.

use halokeep_astro::interrupt::Interrupt;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::StudyError;

/// `jobs` threads, or for 0 one on every core. They stop when the calling thread is interrupted.
pub(crate) fn pool(jobs: usize) -> Result<ThreadPool, StudyError> {
    let interrupt = Interrupt::current();
    ThreadPoolBuilder::new()
        .num_threads(jobs)
        .stack_size(8 << 20)
        .start_handler(move |_| interrupt.watch())
        .build()
        .map_err(|error| StudyError::Failed(format!("cannot start {jobs} threads: {error}")))
}
