//! A problem as a file that other solvers can read.

use super::form::ConicForm;
use crate::{InvalidProblem, Problem};

impl<const NX: usize, const NU: usize> Problem<NX, NU> {
    /// The problem in Clarabel's JSON format, with exact sparsity and no settings.
    ///
    /// Its variables are each stage's input and state in turn, then the terms' slacks. Its
    /// optimal objective is the optimal [`Problem::cost`].
    pub fn to_clarabel_json(&self) -> Result<String, InvalidProblem> {
        self.validate()?;
        let mut form = ConicForm::default();
        form.assemble(self);
        Ok(form.json())
    }
}

impl ConicForm {
    fn json(&self) -> String {
        let Self {
            p, q, a, b, cones, ..
        } = self;
        serde_json::json!({"P": p.csc, "q": q, "A": a.csc, "b": b, "cones": cones}).to_string()
    }
}
