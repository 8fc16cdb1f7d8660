//! The parts of a page, and how they share its 5 MB.

use serde_json::Value;

use crate::{embed, plot::Figure};

/// For a page's parts: 5 MB, less the script and the style sheet.
const MOST_BYTES: usize = 4_880_000;
const WALL_CLOCK_BYTES: usize = 380_000;
/// In one series. More would make zooming slow, and fewer would show less than the static plot does.
const MOST_POINTS: usize = 100_000;
const FEWEST_POINTS: usize = 200;

#[derive(Clone, Debug)]
pub(crate) enum Part {
    Html(String),
    /// The data block of the 3D view.
    View(String),
    /// A figure's SVG, and the figure, whose data are thinned once the whole page is known.
    Plot(String, Figure),
    /// A figure's SVG, and its data.
    WallClock(String, Option<Value>),
}

/// The sections as HTML, and whether any of them needs the script.
pub(crate) fn render(sections: &[Vec<Part>]) -> (String, bool) {
    let mut thinned = plot_data(sections).into_iter();
    let (mut page, mut scripted) = (String::new(), false);
    for parts in sections {
        page += match parts.iter().any(|part| matches!(part, Part::View(_))) {
            true => "<section class=\"view\" hidden>\n",
            false => "<section>\n",
        };
        for part in parts {
            let (html, block) = match part {
                Part::Html(html) => (html.as_str(), None),
                Part::View(block) => ("", Some(block.clone())),
                Part::Plot(svg, _) => (svg.as_str(), thinned.next().flatten()),
                Part::WallClock(svg, data) => (svg.as_str(), data.as_ref().map(embed::data_block)),
            };
            scripted |= block.is_some();
            let block = block.unwrap_or_default();
            page += &match part {
                Part::Html(_) | Part::View(_) => format!("{html}{block}"),
                Part::Plot(..) | Part::WallClock(..) => {
                    format!("<figure>\n{html}{block}</figure>\n")
                }
            };
        }
        page += "</section>\n";
    }
    (page, scripted)
}

/// The data block of each [`Part::Plot`], thinned no more than the page's size demands.
fn plot_data(sections: &[Vec<Part>]) -> Vec<Option<String>> {
    let (mut figures, mut room) = (Vec::new(), MOST_BYTES);
    for part in sections.iter().flatten() {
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
