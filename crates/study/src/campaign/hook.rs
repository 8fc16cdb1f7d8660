//! A user's change to every rig of a campaign.

use std::{fmt, sync::Arc};

use crate::{Rig, Study, StudyError};

type Change = dyn Fn(&Study, &mut Rig) -> Result<(), StudyError> + Send + Sync;

/// A named change to each run's rig before it flies, such as installing a law or a sensor.
#[derive(Clone)]
pub struct Hook {
    name: String,
    change: Arc<Change>,
}

impl Hook {
    /// `change` is given the run's own study, with its dispersions drawn. An error fails that run.
    ///
    /// It must depend on its arguments alone; `rig.seed` names the run's randomness. Journals tell
    /// hooks apart by `name`, so put a law's version and settings in it.
    pub fn new(
        name: impl Into<String>,
        change: impl Fn(&Study, &mut Rig) -> Result<(), StudyError> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            change: Arc::new(change),
        }
    }

    /// Its name in journals, summaries and comparisons.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Makes its change to one rig.
    pub fn apply(&self, study: &Study, rig: &mut Rig) -> Result<(), StudyError> {
        (self.change)(study, rig)
    }
}

impl fmt::Debug for Hook {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Hook").field(&self.name).finish()
    }
}
