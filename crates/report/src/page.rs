//! One self-contained HTML page. Every string given to it is shown as text.

use halokeep_study::record::Warning;
use serde_json::Value;

use crate::{
    embed,
    parts::{Part, render},
    plot::Figure,
};

/// An HTML page of sections, built from top to bottom.
#[derive(Clone, Debug)]
pub struct Page {
    title: String,
    subtitle: String,
    sections: Vec<Vec<Part>>,
}

impl Page {
    /// An empty page.
    pub fn new(title: &str, subtitle: &str) -> Self {
        Self {
            title: escape(title),
            subtitle: escape(subtitle),
            sections: Vec::new(),
        }
    }

    /// Starts a section; what follows goes into it.
    pub fn section(&mut self, heading: &str) -> &mut Self {
        self.sections.push(Vec::new());
        self.push(tagged("h2", [heading]))
    }

    /// Adds a paragraph.
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.push(format!("<p>{}</p>", escape(text)))
    }

    /// Adds a paragraph that must not be missed.
    pub fn alert(&mut self, text: &str) -> &mut Self {
        self.push(format!("<p class=\"alert\">{}</p>", escape(text)))
    }

    /// Puts warnings, if there are any, in a section above all others.
    pub fn warnings(&mut self, warnings: &[Warning]) -> &mut Self {
        if !warnings.is_empty() {
            self.section("Warnings");
            for warning in warnings {
                self.alert(&warning.to_string());
            }
            self.sections.rotate_right(1);
        }
        self
    }

    /// Adds headline figures, each a label and a value with its unit.
    pub fn figures(
        &mut self,
        figures: impl IntoIterator<Item = [impl AsRef<str>; 2]>,
    ) -> &mut Self {
        let items = figures.into_iter().map(|[label, value]| {
            format!(
                "<div>{}{}</div>\n",
                tagged("dt", [label]),
                tagged("dd", [value])
            )
        });
        self.push(format!("<dl>\n{}</dl>", items.collect::<String>()))
    }

    /// Adds a table whose first row is the header.
    pub fn table(
        &mut self,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
    ) -> &mut Self {
        let rows = rows.into_iter().enumerate();
        let rows = rows.map(|(at, row)| {
            format!(
                "<tr>{}</tr>\n",
                tagged(if at == 0 { "th" } else { "td" }, row)
            )
        });
        self.push(format!(
            "<div class=\"table\"><table>\n{}</table></div>",
            rows.collect::<String>()
        ))
    }

    /// Adds a figure as inline SVG. Its charts against time can be zoomed.
    pub fn plot(&mut self, figure: &Figure) -> &mut Self {
        self.add(Part::Plot(figure.svg(), figure.clone()))
    }

    /// Adds a folded listing, such as the scenario.
    pub fn listing(&mut self, label: &str, text: &str) -> &mut Self {
        self.push(format!(
            "<details>{}{}</details>",
            tagged("summary", [label]),
            tagged("pre", [text])
        ))
    }

    /// Adds a figure of wall-clock times. It must be small, for it is not thinned.
    pub(crate) fn wall_clock_plot(&mut self, figure: &Figure) -> &mut Self {
        let data = figure.data(usize::MAX);
        self.add(Part::WallClock(figure.svg(), data))
    }

    /// Adds a section for the 3D view, which stays hidden unless the script runs.
    pub(crate) fn view(&mut self, caption: &str, scene: &Value) -> &mut Self {
        self.section("3D view").text(caption);
        self.add(Part::View(embed::data_block(scene)))
    }

    /// The page.
    pub fn html(&self) -> String {
        let Self {
            title, subtitle, ..
        } = self;
        let (sections, scripted) = render(&self.sections);
        // A browser hashes these after it has made their line ends plain.
        let style = include_str!("page.css").replace('\r', "");
        let script = scripted.then(embed::script);
        let policy = embed::policy(&style, script.as_deref());
        let script = script.map_or_else(String::new, |code| {
            format!("<script type=\"module\">{code}</script>\n")
        });
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{policy}\">\n\
             <title>{title}</title>\n<style>{style}</style>\n</head>\n<body>\n\
             <header><h1>{title}</h1><p>{subtitle}</p></header>\n<main>\n{sections}</main>\n\
             <footer>halokeep {}</footer>\n{script}</body>\n</html>\n",
            env!("CARGO_PKG_VERSION"),
        )
    }

    fn push(&mut self, html: String) -> &mut Self {
        self.add(Part::Html(html + "\n"))
    }

    fn add(&mut self, part: Part) -> &mut Self {
        match self.sections.last_mut() {
            Some(parts) => parts.push(part),
            None => self.sections.push(vec![part]),
        }
        self
    }
}

fn tagged(tag: &str, texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    texts
        .into_iter()
        .map(|text| format!("<{tag}>{}</{tag}>", escape(text.as_ref())))
        .collect()
}

fn escape(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), " ");
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
