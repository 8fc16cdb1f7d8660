//! Figures and pages survive any data and keep any text as text.

use crate::{
    Page,
    plot::{Axis, Chart, Figure, Series, Symbol},
};

fn every_mark(name: &str, x: Axis, y: Axis, [a, b]: [f64; 2]) -> Chart {
    Chart::new(name, x, y).with_all([
        Series::spans(name, [(a, b)]),
        Series::band("band", [(a, a, b), (b, a, b)]),
        Series::line("line", [(a, b), (b, a)]).symbol(Symbol::Diamond),
        Series::steps("steps", [(a, a), (b, b)]).dashed(),
        Series::histogram("histogram", [a, b, b]),
        Series::level("level", b),
        Series::events("events", [a]),
        Series::disc("disc", (a, b), a),
    ])
}

const ODD_VALUES: [f64; 11] = [
    0.0,
    -1.0,
    1.0,
    1.0 + 1e-15,
    5e-324,
    1e-200,
    1e140,
    f64::MAX,
    f64::MIN,
    f64::INFINITY,
    f64::NAN,
];

#[test]
fn no_value_breaks_a_figure() {
    for pair in ODD_VALUES.iter().flat_map(|&a| ODD_VALUES.map(|b| [a, b])) {
        let charts = [
            every_mark("linear", Axis::linear("x"), Axis::linear("y"), pair).equal_aspect(),
            every_mark("log", Axis::log("x"), Axis::log("y"), pair),
            every_mark(
                "fixed",
                Axis::linear("x").range(pair[0], pair[1]),
                Axis::lanes(["a"]),
                pair,
            ),
        ];
        let svg = Figure::grid(3, charts).svg();
        assert!(
            svg.ends_with("</svg>\n") && !svg.contains("NaN") && !svg.contains("inf"),
            "{pair:?}"
        );
    }
}

#[test]
fn a_million_points_make_a_small_file() {
    let noise = (0..1_000_000).map(|k| (f64::from(k), f64::from(k).sin()));
    let chart = Chart::new("", Axis::linear("x"), Axis::linear("y")).with(Series::line("", noise));
    assert!(Figure::single(chart).svg().len() < 60_000);
}

#[test]
fn no_value_breaks_the_data_of_a_history() {
    for pair in ODD_VALUES.iter().flat_map(|&a| ODD_VALUES.map(|b| [a, b])) {
        let chart = |y| every_mark("", Axis::time("s"), y, pair);
        let figure = Figure::stack([chart(Axis::linear("y")), chart(Axis::log("y"))]);
        // JSON writes a number that is not finite as null.
        let data = figure.data(1).unwrap().to_string();
        assert!(
            !data.contains(":null") && !data.contains("null]"),
            "{pair:?}"
        );
    }
}

/// Twelve series of noise, which no coding shortens.
fn noise(points: u32) -> Figure {
    let series = (1..=12).map(|rank| {
        let value = move |k: f64| (k * k * f64::from(rank)).sin();
        Series::line("", (0..points).map(f64::from).map(|k| (k, value(k))))
    });
    Figure::single(Chart::new("", Axis::time("s"), Axis::linear("y")).with_all(series))
}

#[test]
fn a_page_is_thinned_only_to_fit_and_whatever_its_wall_clock_times() {
    let page = |points, times| {
        let mut page = Page::new("", "");
        page.plot(&noise(points))
            .wall_clock_plot(&noise(times))
            .html()
    };
    assert!(!page(8192, 10).contains("\"thinned_to\":"));
    let [quick, slow] = [10, 900].map(|times| page(99_000, times));
    assert!(
        (3_500_000..5_000_000).contains(&slow.len()),
        "{}",
        slow.len()
    );
    assert!(slow.contains("\"thinned_to\":"));
    assert!(quick.split("</figure>").next() == slow.split("</figure>").next());
}

#[test]
fn markup_in_a_history_stays_in_its_data_block() {
    let name = "</script><!--<script>";
    let chart = every_mark(name, Axis::time("s"), Axis::lanes([name]), [0.0, 1.0]);
    let html = Page::new("", "").plot(&Figure::single(chart)).html();
    assert!(html.matches("</script").count() == 2 && !html.contains("<!--"));
    let block = html.split("application/json\">").nth(1).unwrap();
    let data: serde_json::Value = serde_json::from_str(block.split('<').next().unwrap()).unwrap();
    assert_eq!(data["charts"][0]["title"], name);
}

#[test]
fn markup_in_any_text_stays_text() {
    let name = "<script>\u{1b}";
    let figure = Figure::single(every_mark(
        name,
        Axis::linear(name),
        Axis::lanes([name]),
        [0.0, 1.0],
    ));
    let mut page = Page::new(name, name);
    page.section(name)
        .text(name)
        .alert(name)
        .figures([[name, name]])
        .table([[name], [name]]);
    let html = page.listing(name, name).plot(&figure).html();
    assert!(
        html.contains("&lt;script&gt;") && !html.contains("<script") && !html.contains('\u{1b}')
    );
}
