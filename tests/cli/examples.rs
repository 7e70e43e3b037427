//! `swarmlet examples` and `configs/`.

use std::path::Path;

use crate::support::{Sandbox, files_in, project};

#[test]
fn every_config_is_built_in_and_runs_in_an_empty_folder() {
    let list = Sandbox::new().swarmlet(&["examples"]).exits(0).stdout;
    for config in files_in(&project("configs"), "toml") {
        let name = config.file_stem().unwrap().to_str().unwrap();
        assert!(
            list.lines()
                .any(|line| line.starts_with(&format!("{name} "))),
            "{name}"
        );
        let (sandbox, file) = (Sandbox::new(), format!("{name}.toml"));
        sandbox
            .swarmlet(&["examples", name])
            .exits(0)
            .prints(&[&file]);
        assert_eq!(
            sandbox.read(&file),
            std::fs::read_to_string(&config).unwrap()
        );
        let quick = "--engine batch --set oracle.bound=false";
        sandbox.run_file(Path::new(&file), quick).exits(0);
    }
}

#[test]
fn an_example_overwrites_nothing_and_is_not_half_written() {
    let sandbox = Sandbox::new();
    sandbox.write("warehouse.csv", "mine");
    sandbox
        .swarmlet(&["examples", "warehouse"])
        .refuses(&["warehouse.csv", "exists"]);
    assert_eq!(sandbox.read("warehouse.csv"), "mine");
    assert_eq!(sandbox.list("."), ["warehouse.csv"]);
}

#[test]
fn an_unknown_example_lists_the_known_ones() {
    Sandbox::new()
        .swarmlet(&["examples", "facilty"])
        .refuses(&["facilty", "facility", "beacon"]);
}
