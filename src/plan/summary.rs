//! A plan in a few lines for people.

use std::time::Duration;

use super::{Answer, Goal, Plan};
use crate::words::{TOLERANCE, listed, number, percent};

pub fn text(answer: &Answer, time: Duration) -> String {
    let time = ("time".into(), format!("{:.2} s", time.as_secs_f64()));
    let rows = places(&answer.plan)
        .into_iter()
        .chain(facts(answer))
        .chain([time]);
    let mut text = format!("{}\n\n", answer.heading);
    text.extend(rows.map(|(label, value)| format!("  {label:<10}{value}\n")));
    text.extend(answer.trouble.iter().map(|why| format!("\n{why}")));
    text
}

/// The rows that the page shows too.
pub fn facts(answer: &Answer) -> Vec<(String, String)> {
    let plan = &answer.plan;
    let quality = quality(plan).map(|text| ("quality", text));
    let rows = answer
        .rows
        .iter()
        .cloned()
        .chain(quality)
        .chain([("method", method(plan))]);
    rows.map(|(label, text)| (label.into(), text)).collect()
}

fn places(plan: &Plan) -> Option<(String, String)> {
    if let Some(centres) = &plan.centres {
        return Some(("centres".into(), listed(centres)));
    }
    // Significant digits would not do: map coordinates are large, and differ in their last ones.
    let sites = plan.degrees.as_ref().or(plan.sites.as_ref())?;
    let largest = sites
        .iter()
        .flatten()
        .fold(0.0, |most, value| value.abs().max(most));
    let decimals = match plan.degrees {
        Some(_) => 6,
        None => (4.0 - largest.log10().floor()).clamp(2.0, 40.0) as usize,
    };
    let short = |value: f64| format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0;
    let pair = |&[a, b]: &[f64; 2]| format!("({}, {})", short(a), short(b));
    let pairs: Vec<_> = sites.iter().map(pair).collect();
    Some(("sites".into(), listed(&pairs)))
}

fn quality(plan: &Plan) -> Option<String> {
    let (objective, bound) = (plan.objective?, plan.bound?);
    let (side, limit) = match plan.goal {
        Goal::Least => ("above", "at least"),
        Goal::Most => ("below", "at most"),
    };
    let (hedge, limit) = match plan.exact {
        true => ("", "exactly"),
        false => ("at most ", limit),
    };
    let (gap, shown) = ((objective - bound).abs(), number(bound));
    Some(if gap <= TOLERANCE * bound {
        "optimal".into()
    } else if bound == 0.0 {
        format!("the optimum is {limit} 0")
    } else {
        let gap = percent(gap / bound);
        format!("{hedge}{gap} {side} the optimum, which is {limit} {shown}")
    })
}

fn method(plan: &Plan) -> String {
    let (name, factor) = (
        plan.method,
        plan.factor.filter(|_| plan.objective.is_some()),
    );
    match (factor, plan.goal) {
        (Some(1.0), _) => name.into(),
        (Some(factor), Goal::Least) => {
            format!("{name}: never above {} times the optimum", number(factor))
        }
        (Some(factor), Goal::Most) => {
            format!("{name}: never below {} times the optimum", number(factor))
        }
        (None, _) if plan.objective.is_none() => name.into(),
        (None, _) => format!("{name}: no factor is proven"),
    }
}
