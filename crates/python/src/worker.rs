//! Runs Rust without the interpreter's lock, so that other threads go on and Ctrl-C is heard.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use halokeep::astro::interrupt::{Interrupt, checkpoint};
use halokeep::cli::Failure;
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
const STACK_BYTES: usize = 16 << 20;

/// A long computation, which the first exception stops.
#[derive(Clone, Default)]
pub struct Job {
    interrupt: Interrupt,
    raised: Arc<Mutex<Option<PyErr>>>,
}

impl Job {
    /// Does `work` on a thread of its own, while this one watches for signals.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        let ((sender, mut receiver), interrupt) = (channel(), self.interrupt.clone());
        std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || {
                interrupt.watch();
                drop(sender.send(work()));
            })?;
        let mut is_stopping = false;
        let outcome = loop {
            let receiver = &mut receiver;
            match py.detach(move || receiver.recv_timeout(SIGNAL_INTERVAL)) {
                Err(RecvTimeoutError::Timeout) => {}
                outcome => break outcome.ok(),
            }
            if let Err(signal) = py.check_signals() {
                // The first waits for the work to tidy its files. A second gives up on a law that never returns.
                if std::mem::replace(&mut is_stopping, true) {
                    return Err(signal);
                }
                self.stop(signal);
            }
        };
        let raised = self
            .raised
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        match (raised, outcome) {
            (Some(error), _) => Err(error),
            (None, Some(result)) => result.map_err(exception),
            (None, None) => Err(PyRuntimeError::new_err("the computation panicked")),
        }
    }

    /// Calls back into Python from the job. An exception ends the job, and `run` raises it.
    pub fn call_back<T>(&self, call: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
        let result = Python::attach(call).map_err(|error| self.stop(error));
        checkpoint();
        result.ok()
    }

    fn stop(&self, error: PyErr) {
        (self.raised.lock().unwrap_or_else(PoisonError::into_inner)).get_or_insert(error);
        self.interrupt.raise();
    }
}

/// Does a short computation on this thread, which may be that of a job's callback.
pub fn brief<T: Send, E: Into<Failure> + Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, E> + Send,
) -> PyResult<T> {
    match py.detach(|| catch_unwind(AssertUnwindSafe(work))) {
        Ok(result) => result.map_err(exception),
        Err(cause) if cause.is::<Interrupt>() => Err(PyKeyboardInterrupt::new_err(())),
        Err(cause) => resume_unwind(cause),
    }
}

/// What the command line's exit statuses 2 and 1 stand for.
pub fn exception(failure: impl Into<Failure>) -> PyErr {
    let failure = failure.into();
    match failure.is_bad_input() {
        true => PyValueError::new_err(failure.message()),
        false => PyRuntimeError::new_err(failure.message()),
    }
}
