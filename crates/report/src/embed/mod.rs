//! What a page carries for the browser: the script, its data, and the policy that admits nothing else.

mod column;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;
use sha2::{Digest, Sha256};

pub(crate) use column::{linear, relative};

macro_rules! sources {
    ($($name:literal),*) => { [$(include_str!(concat!("../../script/", $name, ".js"))),*] };
}

/// Each comes after those that it imports.
const MODULES: [&str; 17] = sources![
    "column",
    "number",
    "dom",
    "symbols",
    "gestures",
    "plot/scale",
    "plot/marks",
    "plot/readout",
    "plot/figure",
    "view/space",
    "view/scene",
    "view/camera",
    "view/painter",
    "view/draw",
    "view/controls",
    "view/panel",
    "main"
];

/// The modules as one, since an inline script cannot import. They share a scope, and an import must fit on a line.
pub(crate) fn script() -> String {
    let lines = MODULES.iter().flat_map(|module| module.lines());
    let code = lines.filter(|line| !line.starts_with("import "));
    code.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"])
        .collect()
}

/// An element that holds `data` and is never run.
pub(crate) fn data_block(data: &Value) -> String {
    // Without a `<`, no text can end the element or open a comment.
    let json = data.to_string().replace('<', "\\u003c");
    format!("<script type=\"application/json\">{json}</script>\n")
}

/// The content security policy of a page with exactly this style sheet and script.
pub(crate) fn policy(style: &str, script: Option<&str>) -> String {
    let source = |text: &str| format!("'sha256-{}'", BASE64_STANDARD.encode(Sha256::digest(text)));
    let scripts = script.map_or_else(String::new, |script| {
        format!(
            "; script-src {}; require-trusted-types-for 'script'",
            source(script)
        )
    });
    format!(
        "default-src 'none'; base-uri 'none'; form-action 'none'; style-src {}{scripts}",
        source(style)
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_script_can_stand_inline() {
        let script = super::script().to_lowercase();
        for part in ["</script", "<!--", "\nimport ", "\nexport ", "\n} from "] {
            assert!(!script.contains(part), "{part}");
        }
    }
}
