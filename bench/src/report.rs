//! Markdown tables, and the targets in them.

/// Starts a table under a heading.
pub fn table(heading: &str, columns: &[&str]) {
    println!("\n### {heading}\n");
    println!("| {} |", columns.join(" | "));
    println!("|{}", "---|".repeat(columns.len()));
}

#[derive(Clone, Copy)]
pub enum Limit {
    AtLeast(f64),
    AtMost(f64),
}

/// A figure, and the limit that it should keep.
pub struct Target {
    pub name: String,
    pub limit: Limit,
    /// `None` if a run gave no such figure.
    pub reached: Option<f64>,
}

pub fn print_targets(heading: &str, targets: &[Target]) {
    table(heading, &["Figure", "Target", "Reached", "Holds"]);
    for target in targets {
        let (wanted, holds) = match target.limit {
            Limit::AtLeast(least) => (format!("≥ {least}"), target.reached.map(|x| x >= least)),
            Limit::AtMost(most) => (format!("≤ {most}"), target.reached.map(|x| x <= most)),
        };
        let holds = if holds == Some(true) { "yes" } else { "**no**" };
        let reached = figure(target.reached);
        println!("| {} | {wanted} | {reached} | {holds} |", target.name);
    }
}

/// A number to four digits, or a dash.
pub fn figure(value: Option<f64>) -> String {
    match value {
        None => "–".into(),
        Some(value) if value < 10.0 => format!("{value:.3}"),
        Some(value) if value < 100.0 => format!("{value:.2}"),
        Some(value) => format!("{value:.1}"),
    }
}
