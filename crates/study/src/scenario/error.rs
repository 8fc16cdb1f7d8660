use halokeep_formats::text::TextError;

/// Why a scenario cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ScenarioError {
    /// It is neither built in nor a file.
    #[error("there is no built-in scenario or file \"{name}\"; {hint}")]
    NotFound {
        /// What was asked for.
        name: String,
        /// What there is.
        hint: String,
    },
    /// Its file cannot be read.
    #[error(transparent)]
    Unreadable(#[from] TextError),
    /// It is not TOML. The text names the line.
    #[error("{0}")]
    Syntax(String),
    /// A key is unknown, or its value is not allowed.
    #[error("{key}: {problem}")]
    Key {
        /// The key, with its sections.
        key: String,
        /// What is wrong, and what is allowed.
        problem: String,
    },
    /// Another error, and the file that it is in.
    #[error("{origin}: {cause}")]
    In {
        /// The file.
        origin: String,
        /// The error.
        cause: Box<ScenarioError>,
    },
}

impl ScenarioError {
    /// A problem with one key.
    pub fn key(key: impl Into<String>, problem: impl ToString) -> Self {
        Self::Key {
            key: key.into(),
            problem: problem.to_string(),
        }
    }
}

/// "did you mean …?" and a space, if one of `known` is close to `word`; else nothing.
pub(super) fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let word: String = word.to_lowercase().chars().take(80).collect();
    let scored = known
        .into_iter()
        .map(|name| (strsim::jaro_winkler(&word, name), name));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((score, name)) if score > 0.75 => format!("did you mean `{name}`? "),
        _ => String::new(),
    }
}
