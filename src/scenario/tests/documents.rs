use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::*;
use crate::keys::explain::quoted_words;
use crate::problem::{RESERVED, STANDARD};
use crate::scenario::{Document, examples};

/// Every key below `prefix`, learned from the complaint about one that does not exist.
fn keys_below(prefix: &str) -> Vec<String> {
    let table: toml::Table = format!("{prefix}unheard_of = 1").parse().unwrap();
    let complaint = table.try_into::<Document>().err();
    let message = complaint.as_ref().map_or("", |error| error.message());
    let Some(known) = message.strip_prefix("unknown field `unheard_of`") else {
        return Vec::new();
    };
    let keys = quoted_words(known).map(|name| format!("{prefix}{name}"));
    keys.flat_map(|key| keys_below(&format!("{key}.")).into_iter().chain([key]))
        .collect()
}

#[test]
fn the_manual_documents_every_key() {
    let rows = include_str!("../../../docs/reference/scenario.md")
        .lines()
        .filter(|line| line.starts_with('|'));
    let documented: BTreeSet<_> = rows.flat_map(quoted_words).collect();
    let mut keys = keys_below("");
    keys.extend(
        Registry::new()
            .protocol_keys()
            .iter()
            .map(|key| format!("protocol.{key}")),
    );
    assert!(keys.iter().any(|key| key == "protocol.epsilon"));
    assert!(keys.iter().any(|key| key == "treasures.weight.ramp"));
    for key in keys {
        assert!(
            documented.contains(key.rsplit('.').next().unwrap()),
            "docs/reference/scenario.md lacks {key}"
        );
    }
}

#[test]
fn no_problem_can_give_an_attribute_the_name_of_another_key() {
    for key in keys_below("robots.") {
        let name = match key.split('.').collect::<Vec<_>>()[..] {
            [_, name] | [_, "columns", name] => name,
            _ => continue,
        };
        assert!(
            RESERVED.contains(&name) || STANDARD.contains(&name),
            "{key}"
        );
    }
}

#[test]
fn every_config_is_built_in_and_loads_where_it_is_written_out() {
    let mut built_in = BTreeSet::new();
    for example in examples::ALL {
        let folder = tempfile::tempdir().unwrap();
        let name = format!("{}.toml", example.name);
        for (name, text) in example.files.iter().chain([&(name.as_str(), example.text)]) {
            fs::write(folder.path().join(name), text).unwrap();
            built_in.insert(name.to_string());
        }
        let scenario = Scenario::load(folder.path().join(name)).unwrap();
        assert!(scenario.choice().is_ok() && example.text.starts_with("# "));
        assert_eq!(scenario.input_files().len(), example.files.len());
        assert_resolved_form_repeats(&scenario);
    }
    let on_disk = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("configs")).unwrap();
    let on_disk = on_disk.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    assert_eq!(built_in, on_disk.collect());
}

#[test]
fn the_resolved_form_holds_every_default() {
    let scenario = resolve(
        "robots.count = 3\nprotocol.name = 'mwis'",
        &["schedule.mode=async"],
    )
    .unwrap();
    let expected = "format = 1
        seed = 1
        robots = { count = 3, layout = 'uniform', dimensions = 2, density = 1.0, weight = 1.0 }
        protocol = { name = 'mwis', variant = 'refined', range = 1.0 }
        schedule = { mode = 'async', order = 'shuffled', max_rounds = 10000 }
        network = { loss = 0.0, delay = [0, 0], duplication = 0.0 }
        sensing = { noise = 0.0 }
        oracle = { bound = true, effort = 200, check_every = 1 }";
    assert_eq!(
        scenario.resolved_toml().parse::<toml::Table>().unwrap(),
        expected.parse().unwrap()
    );
}

#[test]
#[ignore = "needs ../shared"]
fn every_reference_scenario_loads() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/reference");
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths
        .filter(|path| path.extension() == Some("toml".as_ref()))
        .collect();
    assert!(!paths.is_empty());
    for path in paths {
        let classic = load(&path, &["protocol.variant=classic"]).unwrap();
        assert_eq!(things(&classic), things(&Scenario::load(path).unwrap()));
        assert_resolved_form_repeats(&classic);
    }
}
