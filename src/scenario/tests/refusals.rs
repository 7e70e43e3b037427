use super::*;
use crate::scenario::Scope;

/// Each line holds a scenario's second line, then `=>` and part of the error.
const MISTAKES: &str = r#"
seed = => not valid TOML
sed = 1 => unknown key `sed`
seed = -1 => `seed` must be a whole number from 0 to 2^63 - 1, not -1
format = 0 => `format` must be from 1 to 1
format = 2 => install a newer
schedule = 3 => `schedule` must be a table, not 3
robots.layuot = 'ring' => did you mean `layout`?
robots.colour = 1 => unknown key `robots.colour`
robots.layout = 'grid' => expected one of `uniform`
robots.layout = 3 => must be a layout's name in quotes
robots.size = 'big' => must be a number, or a list of one to three
robots.size = [1, 2, 3, 4] => one to three sides
robots.size = [1, 0] => must be above zero
robots.size = [1e200] => must be at most 1e30
robots.density = inf => must be a finite number
robots.dimensions = 4 => must be from 1 to 3
robots.cost = nan => must be a finite number
robots.cost = -1 => must not be negative
robots.cost = true => must be a number, a column's name, or a rule
robots.cost = 'price' => there is no `robots.file`
robots.cost = {} => needs one of
robots.cost.unifrom = [1, 2] => did you mean `uniform`?
robots.cost.uniform = [1] => a list of two numbers
robots.cost.uniform = [1, 2, 3] => a list of two numbers
robots.cost.uniform = [1, 'x'] => `robots.cost.uniform.1` must be a number
robots.cost.uniform = [2, 1] => its low is above its high
robots.cost = { uniform = [1, 2], ramp = [1, 2] } => contradicts `robots.cost.uniform`
robots.demand = 0 => must be above zero
robots.demand.integers = [0, 3] => must be above zero
robots.skills = 'c' => not "c"
robots.skills = [] => an empty list
robots.file = 'r.csv' => `robots.count` contradicts `robots.file`
robots.decimal = ',' => does nothing with `robots.count = 5`
robots.spread = 1 => does nothing while `robots.layout` is not set
treasures = {} => there are no treasures
treasures.count = 0 => must be from 1 to 50000000
treasures.count = 50_000_001 => must be from 1 to 50000000
treasures.file = 'absent.csv' => absent.csv, but there is no such file
treasures = { file = 'r.csv', size = 3 } => `treasures.size` does nothing with `treasures.file
treasures = { count = 2, size = 1, density = 1 } => contradicts `treasures.size`
treasures = { count = 2, size = [1, 1], dimensions = 3 } => does nothing with `treasures.size
treasures = { count = 2, layout = 'ring', size = [1] } => needs two dimensions
treasures = { count = 2, layout = 'clusters', clusters = 3 } => more than `treasures.count`
protocol = {} => `protocol.name` is missing
protocol.name = 'MWIS' => did you mean `mwis`?
protocol = { name = 'mwis', variant = 'clasic' } => did you mean `classic`?
protocol = { name = 'mwis', range = -1 } => must be above zero
protocol = { name = 'mwis', skills = true } => does nothing with `protocol.name = "mwis"`
protocol = { name = 'facility', range = 1 } => `protocol.range` does nothing
schedule.order = 'id' => `schedule.mode`
schedule.rounds = 0 => must be from 1 to
schedule = { rounds = 1, max_rounds = 2 } => `schedule.rounds` contradicts `schedule.max_rounds`
oracle.bound = 'no' => must be true or false
oracle = { bound = false, effort = 3 } => does nothing with `oracle.bound = false`
"#;

#[test]
fn a_mistake_is_named_with_its_line() {
    for mistake in MISTAKES.trim().lines() {
        let (line, expected) = mistake.split_once(" => ").unwrap();
        let result = Scenario::parse(&format!("robots.count = 5\n{line}\n"));
        let number = if line.starts_with("robots.file") {
            1
        } else {
            2
        };
        assert_refused(result.clone(), expected);
        assert_refused(result, &format!("scenario, line {number}: "));
    }
}

#[test]
fn keys_must_suit_the_protocol() {
    let base = "[robots]\ncount = 5\n[treasures]\ncount = 5\n[protocol]\nname = 'treasure'";
    assert_refused(
        resolve(base, &["robots.weight=2"]),
        "does nothing with `protocol.name",
    );
    assert_refused(
        resolve(base, &["robots.skills=a"]),
        "while `protocol.skills` is not set",
    );
    assert_refused(
        resolve(base, &["protocol.skills=true"]),
        "line 1: `robots.skills` is missing",
    );
    assert_refused(
        Scenario::parse(&base.replace("'treasure'", "'mwis'")),
        "line 3: `treasures` does nothing",
    );
    assert_refused(
        Scenario::parse("protocol.name = 'mwis'"),
        "there are no robots",
    );
}

#[test]
fn a_later_format_is_refused_before_its_unknown_keys() {
    assert_refused(Scenario::parse("novelty = 1\nformat = 2"), "`format` is 2");
}

#[test]
fn a_swarm_beyond_the_memory_is_refused_before_it_is_built() {
    let scenario = Scenario::parse("robots.count = 10_000_000").unwrap();
    let check = |bytes| {
        scenario
            .population
            .check_memory(&Scope::top(&scenario.draft), bytes)
    };
    assert!(check(4e9).is_ok());
    assert!(
        check(1e9)
            .unwrap_err()
            .to_string()
            .contains("`robots.count` makes a swarm that needs 2.6 GB")
    );
}
