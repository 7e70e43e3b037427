//! The ways in which a case can be made simpler, and what counts as simpler.

use swarmlet_sim::{Fault, FaultKind, Kind, Order, Victims};
use toml::Value;

use super::case::{Case, id};
use super::template::Template;

/// The seeds that are tried for a case with fewer things, whose draws all differ anyway.
const SEEDS: u64 = 6;

pub(super) type Step = fn(&Template, &Case) -> Vec<Case>;

/// The most telling first.
pub(super) const STEPS: [Step; 10] = [
    fewer_things,
    fewer_faults,
    fewer_losses,
    plainer_radio,
    plainer_schedule,
    fewer_things_by_luck,
    earlier,
    plainer_places,
    plainer_values,
    first_seed,
];

/// Each step must lower this, so shrinking ends. Ties count, so that those left are likely needed.
pub(super) fn size(template: &Template, case: &Case) -> [f64; 9] {
    let victims = |fault: &Fault| match &fault.victims {
        Victims::Ids(ids) => 1 + ids.len(),
        _ if fault.kind == FaultKind::Heal => 1,
        _ => 2 + case.things.len(),
    };
    let hazards = case.faults.len() + case.chances.len() + usize::from(case.mobility.is_some());
    let details = case.faults.iter().map(victims).sum::<usize>() + case.lost.len();
    let extras =
        case.turns.len() + case.edges.iter().flatten().count() + usize::from(case.lease.is_some());
    let order = case
        .order
        .map_or(0, |order| if order == Order::Id { 1 } else { 2 });
    let rounds = case.faults.iter().map(|fault| f64::from(fault.round));
    let delays = case
        .chances
        .get("delay")
        .and_then(Value::as_array)
        .into_iter()
        .flatten();
    let delays = delays.filter_map(Value::as_integer).sum::<i64>() as f64;
    let numbers = case
        .things
        .iter()
        .flat_map(|thing| thing.place.iter().chain(&thing.values));
    let digits = numbers
        .clone()
        .map(|number| number.to_string().len())
        .sum::<usize>();
    [
        case.things.len() as f64,
        hazards as f64,
        details as f64,
        (extras + order) as f64,
        rounds.sum::<f64>() + delays + f64::from(case.last_move()),
        template.ties(case).iter().map(|tie| tie.1).sum::<usize>() as f64,
        digits as f64,
        numbers.map(|number| number.abs()).sum(),
        f64::from(case.seed != 1),
    ]
}

fn changed(case: &Case, change: impl FnOnce(&mut Case)) -> Case {
    let mut case = case.clone();
    change(&mut case);
    case.drop_idle_faults();
    case
}

/// A list without one of its halves, then without one of its quarters, and so on to single items.
fn shortened<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    let halve = |&length: &usize| (length > 1).then(|| length.div_ceil(2));
    let lengths = std::iter::successors((!items.is_empty()).then_some(items.len()), halve);
    let without = |length: usize| {
        let starts = (0..items.len()).step_by(length).rev();
        starts
            .map(move |start| [&items[..start], &items[items.len().min(start + length)..]].concat())
    };
    lengths.flat_map(without).collect()
}

fn is_whole(original: &Case, case: &Case) -> bool {
    let has = |case: &Case| [Kind::Robot, Kind::Treasure].map(|kind| case.count(kind) > 0);
    has(original) == has(case)
}

fn fewer_things(_: &Template, case: &Case) -> Vec<Case> {
    let all = Vec::from_iter(0..case.things.len());
    let cases = shortened(&all).into_iter().map(|kept| case.keeping(&kept));
    cases.filter(|smaller| is_whole(case, smaller)).collect()
}

/// Ids break ties and choose random draws, so a thing may matter only by the ids that it shifts.
fn fewer_things_by_luck(_: &Template, case: &Case) -> Vec<Case> {
    let (count, robots) = (case.things.len(), case.count(Kind::Robot));
    let mut cases = Vec::new();
    for gone in 0..count {
        let kept = Vec::from_iter((0..count).filter(|&thing| thing != gone));
        let robots = robots - usize::from(gone < robots);
        for seed in 1..=SEEDS {
            let mut kept = kept.clone();
            kept[..robots].rotate_left((seed as usize / 2).min(robots));
            if seed % 2 == 0 {
                kept[..robots].reverse();
            }
            cases.push(Case {
                seed,
                ..case.keeping(&kept)
            });
        }
    }
    cases.retain(|smaller| is_whole(case, smaller));
    cases
}

fn fewer_faults(_: &Template, case: &Case) -> Vec<Case> {
    let shorter = shortened(&case.faults).into_iter();
    let mut cases: Vec<_> = shorter
        .map(|faults| changed(case, |case| case.faults = faults))
        .collect();
    let robots = || (0..case.count(Kind::Robot)).map(id);
    for (place, fault) in case.faults.iter().enumerate() {
        let groups = match &fault.victims {
            Victims::Ids(ids) => shortened(ids),
            _ => robots()
                .map(|one| vec![one])
                .chain([robots().collect()])
                .collect(),
        };
        let strike = |ids| changed(case, |case| case.faults[place].victims = Victims::Ids(ids));
        cases.extend(groups.into_iter().map(strike));
    }
    cases.push(changed(case, |case| case.mobility = None));
    cases
}

fn fewer_losses(_: &Template, case: &Case) -> Vec<Case> {
    let shorter = shortened(&case.lost).into_iter();
    shorter
        .map(|lost| changed(case, |case| case.lost = lost))
        .collect()
}

fn plainer_radio(_: &Template, case: &Case) -> Vec<Case> {
    let without = |key: &String| changed(case, |case| _ = case.chances.remove(key));
    let mut cases: Vec<_> = case.chances.keys().map(without).collect();
    cases.push(changed(case, |case| case.lease = None));
    for delay in [[0, 1], [1, 1], [0, 2]] {
        cases.push(changed(case, |case| {
            _ = case.chances.insert("delay".into(), delay.to_vec().into())
        }));
    }
    for edges in shortened(case.edges.as_deref().unwrap_or_default()) {
        cases.push(changed(case, |case| case.edges = Some(edges)));
    }
    cases
}

fn plainer_schedule(_: &Template, case: &Case) -> Vec<Case> {
    vec![
        changed(case, |case| (case.order, case.turns) = (None, Vec::new())),
        changed(case, |case| case.order = Some(Order::Id)),
        changed(case, |case| _ = case.turns.pop()),
    ]
}

fn earlier(_: &Template, case: &Case) -> Vec<Case> {
    let savings = |round: u32| {
        std::iter::successors(Some(round - 1), |by| Some(by / 2)).take_while(|&by| by > 0)
    };
    let mut cases = Vec::new();
    for (place, fault) in case.faults.iter().enumerate() {
        for by in savings(fault.round) {
            // With all that follow it, or alone.
            for end in [case.faults.len(), place + 1] {
                let advance = |fault: &mut Fault| fault.round -= by;
                cases.push(changed(case, |case| {
                    case.faults[place..end].iter_mut().for_each(advance)
                }));
            }
        }
    }
    for by in savings(case.last_move().max(1)) {
        let mut mobility = case.mobility.clone().unwrap_or_default();
        mobility.insert("until_round".into(), (case.last_move() - by).into());
        cases.push(changed(case, |case| case.mobility = Some(mobility)));
    }
    cases
}

/// With this many digits after the point.
fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.digits$}").parse().unwrap_or(value) + 0.0
}

fn plainer_places(template: &Template, case: &Case) -> Vec<Case> {
    let mut cases = Vec::new();
    let mut place_all = |place: &dyn Fn(usize, usize, f64) -> f64| {
        cases.push(changed(case, |case| {
            for (rank, thing) in case.things.iter_mut().enumerate() {
                thing.place = std::array::from_fn(|axis| place(rank, axis, thing.place[axis]));
            }
        }));
    };
    for step in template
        .scales
        .iter()
        .flat_map(|scale| [0.5, 0.75, 0.25, 1.0].map(|share| share * scale))
    {
        place_all(&|rank, axis, _| {
            if axis == 0 {
                rounded(rank as f64 * step, 9)
            } else {
                0.0
            }
        });
    }
    for digits in [0, 1, 2, 3, 6] {
        place_all(&|_, axis, value| rounded(value - case.things[0].place[axis], digits));
        place_all(&|_, _, value| rounded(value, digits));
    }
    for one in (0..case.things.len())
        .flat_map(|rank| (0..template.dimensions).map(move |axis| (rank, axis)))
    {
        place_all(&|rank, axis, value| if (rank, axis) == one { 0.0 } else { value });
        for digits in 0..3 {
            place_all(&|rank, axis, value| {
                if (rank, axis) == one {
                    rounded(value, digits)
                } else {
                    value
                }
            });
        }
    }
    cases
}

fn plainer_values(template: &Template, case: &Case) -> Vec<Case> {
    let mut cases = Vec::new();
    for kind in [Kind::Robot, Kind::Treasure] {
        let count = case.count(kind);
        let numeric = template.attributes(kind).iter().enumerate();
        for (place, _) in numeric.filter(|(_, attribute)| attribute.name != "skills") {
            let things = || case.things.iter().filter(|thing| thing.kind == kind);
            let old: Vec<f64> = things().map(|thing| thing.values[place]).collect();
            let mut set_all = |new: &dyn Fn(usize) -> f64| {
                cases.push(changed(case, |case| {
                    let things = case.things.iter_mut().filter(|thing| thing.kind == kind);
                    things
                        .enumerate()
                        .for_each(|(rank, thing)| thing.values[place] = new(rank));
                }));
            };
            set_all(&|rank| (rank + 1) as f64);
            set_all(&|rank| (count - rank) as f64);
            set_all(&|rank| (1 + old.iter().filter(|&&other| other < old[rank]).count()) as f64);
            for one in 0..count {
                for new in [1.0, 2.0, old[one].round() + 1.0]
                    .into_iter()
                    .chain((0..4).map(|digits| rounded(old[one], digits)))
                {
                    set_all(&|rank| if rank == one { new } else { old[rank] });
                }
            }
        }
    }
    cases
}

fn first_seed(_: &Template, case: &Case) -> Vec<Case> {
    vec![changed(case, |case| case.seed = 1)]
}
