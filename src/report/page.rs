//! Joins the assets and the data into one HTML file.

use std::io;

use serde::Serialize;

/// The page's name in a folder.
pub(crate) const PAGE: &str = "report.html";
/// How every page begins, which tells it from a user's own file.
pub(crate) const OPENING: &str = "<!doctype html><!-- A Swarmlet report -->";

/// What one kind of page is made of.
pub(super) struct Assets {
    body: &'static str,
    /// Each comes after those that it imports.
    modules: &'static [&'static str],
}

const SHARED: [&str; 3] = [
    include_str!("assets/dom.js"),
    include_str!("assets/marks.js"),
    include_str!("assets/chart.js"),
];

pub(super) const RUN: Assets = Assets {
    body: include_str!("assets/run.html"),
    modules: &[
        include_str!("assets/graph.js"),
        include_str!("assets/swarm.js"),
        include_str!("assets/camera.js"),
        include_str!("assets/pens.js"),
        include_str!("assets/paint.js"),
        include_str!("assets/gestures.js"),
        include_str!("assets/inspector.js"),
        include_str!("assets/map.js"),
        include_str!("assets/timeline.js"),
        include_str!("assets/run.js"),
    ],
};

pub(super) const SWEEP: Assets = Assets {
    body: include_str!("assets/sweep.html"),
    modules: &[
        include_str!("assets/labels.js"),
        include_str!("assets/sweep.js"),
    ],
};

pub(super) fn render(data: &impl Serialize, assets: Assets) -> io::Result<String> {
    // Without a `<`, no name can end the element that holds the data.
    let data = serde_json::to_string(data)?.replace('<', "\\u003c");
    let (head, style) = (
        include_str!("assets/head.html"),
        include_str!("assets/style.css"),
    );
    let (body, script) = (assets.body, bundle(assets.modules));
    Ok(format!(
        "{OPENING}\n<html lang=\"en\">\n<head>\n{head}<style>\n{style}</style>\n</head>\n\
         <body>\n{body}<script id=\"data\" type=\"application/json\">{data}</script>\n\
         <script type=\"module\">\n{script}</script>\n</body>\n</html>\n"
    ))
}

/// Makes one module of many. So an import must fit one line, and top-level names must be unique.
fn bundle(modules: &[&str]) -> String {
    SHARED
        .iter()
        .chain(modules)
        .flat_map(|module| module.lines())
        .filter(|line| !line.starts_with("import "))
        .flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"])
        .collect()
}
