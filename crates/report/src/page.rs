//! One self-contained HTML page. Every string given to it is shown as text.

use halokeep_study::record::Warning;
use serde_json::Value;

use crate::{embed, plot::Figure};

/// For a page's parts: 5 MB, less the script and the style sheet.
const MOST_BYTES: usize = 4_880_000;
const WALL_CLOCK_BYTES: usize = 380_000;
/// In one series. More would make zooming slow, and fewer would show less than the static plot does.
const MOST_POINTS: usize = 100_000;
const FEWEST_POINTS: usize = 200;

#[derive(Clone, Debug)]
enum Part {
    Html(String),
    /// The data block of the 3D view.
    View(String),
    /// A figure's SVG, and the figure, whose data are thinned once the whole page is known.
    Plot(String, Figure),
    /// A figure's SVG, and its data.
    WallClock(String, Option<Value>),
}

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
        let (mut data, mut scripted) = (self.plot_data().into_iter(), false);
        let mut sections = String::new();
        for parts in &self.sections {
            sections += match parts.iter().any(|part| matches!(part, Part::View(_))) {
                true => "<section class=\"view\" hidden>\n",
                false => "<section>\n",
            };
            for part in parts {
                let (html, block) = match part {
                    Part::Html(html) => (html.as_str(), None),
                    Part::View(block) => ("", Some(block.clone())),
                    Part::Plot(svg, _) => (svg.as_str(), data.next().flatten()),
                    Part::WallClock(svg, data) => {
                        (svg.as_str(), data.as_ref().map(embed::data_block))
                    }
                };
                scripted |= block.is_some();
                let block = block.unwrap_or_default();
                sections += &match part {
                    Part::Html(_) | Part::View(_) => format!("{html}{block}"),
                    _ => format!("<figure>\n{html}{block}</figure>\n"),
                };
            }
            sections += "</section>\n";
        }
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

    /// The data block of each [`Part::Plot`], thinned no more than the page's size demands.
    fn plot_data(&self) -> Vec<Option<String>> {
        let (mut figures, mut room) = (Vec::new(), MOST_BYTES);
        for part in self.sections.iter().flatten() {
            if let Part::Plot(_, figure) = part {
                figures.push(figure);
            }
            room = room.saturating_sub(match part {
                Part::Html(html) | Part::View(html) | Part::Plot(html, _) => html.len(),
                // Their true size would make the thinning differ when a run is repeated.
                Part::WallClock(..) => WALL_CLOCK_BYTES,
            });
        }
        let lengths = figures.iter().map(|figure| figure.longest_history());
        let longest = lengths.max().unwrap_or(0);
        let mut most = longest.min(MOST_POINTS);
        loop {
            let block = |figure: &&Figure| {
                let mut data = figure.data(most)?;
                if longest > most {
                    data["thinned_to"] = most.into();
                }
                Some(embed::data_block(&data))
            };
            let blocks: Vec<_> = figures.iter().map(block).collect();
            let bytes: usize = blocks.iter().flatten().map(String::len).sum();
            if bytes <= room {
                return blocks;
            }
            if most <= FEWEST_POINTS {
                return vec![None; figures.len()];
            }
            let fraction = 0.9 * room as f64 / bytes as f64;
            most = ((most as f64 * fraction) as usize).max(FEWEST_POINTS);
        }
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
