//! Lets a host, such as an interpreter on Ctrl-C, stop a long computation from another thread.
//!
//! An error would not do: the correctors take a failed propagation for a bad step, and a campaign would store it as a failed
//! run. So the computation unwinds, without a message. Nothing does unless its thread watches an interrupt that is raised.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static WATCHED: OnceCell<Interrupt> = const { OnceCell::new() };
}

/// A flag that its clones share.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// The one that this thread watches, or else one that nobody will raise.
    pub fn current() -> Self {
        WATCHED.with(|watched| watched.get().cloned().unwrap_or_default())
    }

    /// Makes this thread watch it for the rest of its life, unless it watches another.
    pub fn watch(&self) {
        WATCHED.with(|watched| drop(watched.set(self.clone())));
    }

    /// Stops each thread that watches it, at that thread's next [`checkpoint`].
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Unwinds, if this thread's interrupt is raised.
#[inline]
pub fn checkpoint() {
    if WATCHED.with(|watched| watched.get().is_some_and(Interrupt::is_raised)) {
        std::panic::resume_unwind(Box::new(Interrupt::current()));
    }
}
