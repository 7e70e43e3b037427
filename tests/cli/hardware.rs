//! Scenarios with the limits of real robots.

use serde_json::json;

use crate::support::{BEACON, ROW, Sandbox, project};

const SHORT: &str = "--set network.range=1.5 --set sensing.range=0";
const REAL: &str = "--set network.radio=802.15.4 --set network.loss=0.2 --set sensing.noise=0.05";

fn random(problem: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let treasures = if problem == "treasure" {
        "treasures = { count = 15, weight = 2 }"
    } else {
        ""
    };
    let text =
        format!("robots = {{ count = 50, size = 5 }}\n{treasures}\nprotocol.name = '{problem}'");
    sandbox.write("swarm.toml", &text);
    sandbox
}

#[test]
fn the_drones_elect_heads_with_nothing_but_their_radio() {
    let sandbox = Sandbox::new();
    let drones = project("configs/drones.toml");
    let result = sandbox.run_file(&drones, "--json --out out").solved();
    assert_eq!(
        (&result["variant"], &result["longest_range"]),
        (&json!("mesh"), &json!(30.0))
    );
    assert_eq!(result["longest_sensed"], 0.0);
    let messages = &result["messages"];
    assert!(
        messages["largest"].as_u64().unwrap() <= 60 && messages["collided"].as_u64().unwrap() > 0
    );
    let (heads, selected) = (
        result["details"]["heads"].as_object().unwrap(),
        &result["solution"]["selected"],
    );
    assert_eq!(heads.len(), 40);
    assert!(
        heads
            .values()
            .all(|head| selected.as_array().unwrap().contains(head))
    );

    let robots = sandbox.read("out/robots.csv");
    assert!(robots.starts_with("id,kind,role,partner,distance,x,y,airtime_s,load,energy_mj\n"));
    assert!(
        sandbox
            .read("out/rounds.csv")
            .lines()
            .next()
            .unwrap()
            .ends_with(",ratio,load")
    );
    assert!(sandbox.read("out/report.html").contains("cluster head"));
    assert_eq!(
        sandbox
            .run_file(&sandbox.path("out/scenario.toml"), "--json")
            .solved(),
        result
    );
    sandbox.run_file(&drones, "").exits(0).prints(&[
        "listened up to 30; sensed nothing",
        "busy",
        "mJ",
    ]);
}

#[test]
fn every_engine_gives_the_same_result_on_a_real_radio() {
    for problem in ["facility", "mwis", "treasure"] {
        for options in [REAL, "--set schedule.mode=async --set network.payload=9"] {
            let (sandbox, options) = (random(problem), format!("--json {SHORT} {options}"));
            let expected = sandbox.run(&options).solved();
            for engine in ["batch", "tcp --processes 2"] {
                assert_eq!(
                    sandbox
                        .run(&format!("{options} --engine {engine}"))
                        .solved(),
                    expected
                );
            }
        }
        random(problem)
            .run(&format!("--json {SHORT} --set schedule.mode=free"))
            .solved();
    }
}

#[test]
fn a_variant_that_needs_more_is_refused_with_its_need_and_the_one_that_works() {
    let sandbox = Sandbox::with_robots("name = 'mwis'\nrange = 1\nvariant = 'refined'", ROW);
    let mesh = "protocol.variant = \"mesh\"";
    sandbox.run("--set network.range=3").refuses(&[
        "`network.range` is 3",
        "listen as far as 4",
        mesh,
    ]);
    sandbox.run("--set sensing.range=0").refuses(&[
        "`sensing.range` is 0",
        "sense as far as 4",
        mesh,
    ]);
    let enough = sandbox
        .run("--json --set network.range=4 --set sensing.range=4")
        .solved();
    assert_eq!(enough["digest"], sandbox.run("--json").solved()["digest"]);
    sandbox
        .run("--set protocol.variant=mesh --set network.range=0.5")
        .refuses(&["network.range", "as far as 1"]);
}

#[test]
fn compare_shows_every_variant_and_what_it_assumes() {
    let sandbox = Sandbox::with_robots("name = 'mwis'", ROW);
    let words = [
        "classic assumes",
        "refined assumes",
        "mesh assumes",
        "sensed up to",
        "longest message",
    ];
    assert!(
        !sandbox
            .on_swarm("compare", "")
            .exits(0)
            .prints(&words)
            .stdout
            .contains("ruled out")
    );
    sandbox
        .on_swarm("compare", SHORT)
        .exits(0)
        .prints(&words)
        .prints(&["rules out refined", "as far as 6"]);
}

#[test]
fn a_facility_serves_only_within_its_radio_range() {
    let sandbox = Sandbox::with_robots(
        "name = 'facility'",
        "id,x,cost\na,0,10\nb,1,10\nc,2,10\nd,5,10\n",
    );
    assert_eq!(sandbox.run("--json").solved()["oracle"]["objective"], 16.0);
    let result = sandbox.run(&format!("--json {SHORT}")).solved();
    assert_eq!(
        result["details"]["heads"],
        json!({"a": "b", "b": "b", "c": "b", "d": "d"})
    );
    assert!((result["oracle"]["bound"].as_f64().unwrap() - 22.0).abs() < 1e-6);
}

#[test]
fn energy_follows_from_the_airtime_and_the_stated_powers() {
    let sandbox = Sandbox::with_robots(BEACON, "id,x\na,0\nb,1\n");
    // A beacon is one byte, so a frame takes 10 ms, in rounds so long that none overlap.
    let radio =
        "network={rate=8000,overhead=9,round_ms=1e6,transmit_mw=100,receive_mw=20,idle_mw=0.001}";
    let result = sandbox
        .run(&format!("--json --set {radio} --set schedule.rounds=10"))
        .exits(0)
        .json();
    let figure = |name: &str| result["channel"][name].as_f64().unwrap();
    assert!((figure("mean_energy_mj") - (10.0 + 2.0 + 0.001 * 9999.8)).abs() < 1e-9);
    assert!((figure("mean_load") - 2e-5).abs() < 1e-12 && figure("seconds") == 1e4);
}

#[test]
fn a_round_too_short_is_refused_or_counted() {
    let sandbox = Sandbox::with_robots("name = 'mwis'", ROW);
    let run = |round: &str| {
        sandbox.run(&format!(
            "--json {SHORT} --set network.radio=kilobot --set network.round_ms={round}"
        ))
    };
    run("1").refuses(&["network.round_ms", "1.0667 ms"]);
    let messages = &run("2")
        .exits(1)
        .complains(&["never got on the air"])
        .json()["messages"];
    assert!(
        messages["unsent"] == messages["broadcasts"] && messages["dropped"] == messages["offered"]
    );
}

#[test]
fn keys_that_make_no_radio_are_refused() {
    let sandbox = Sandbox::with_robots("name = 'mwis'", ROW);
    sandbox.write("links.txt", "west mid 1\nmid ghost 1\n");
    for (options, words) in [
        ("network.range=0", "above zero"),
        ("network.payload=0", "network.payload"),
        ("network.radio=zigbee", "802.15.4"),
        ("network.channel=csma", "network.rate"),
        ("network={rate=1e6,transmit_mw=3}", "network.receive_mw"),
        ("network={rate=1e6,range=2,interference=1}", "at least 2"),
        ("network.usable=0.9", "network.links"),
        ("network.links=nowhere.k7", "no such file"),
        ("network.links=links.txt", "\"ghost\" is not in the swarm"),
        ("network={links='links.txt',range=2}", "contradicts"),
        ("network.links=links.txt --set mobility.speed=1", "mobility"),
        ("sensing.range=-1", "negative"),
    ] {
        sandbox.run(&format!("--set {options}")).refuses(&[words]);
    }
}

#[test]
fn a_table_of_links_stands_for_the_robots_or_joins_theirs() {
    let sandbox = Sandbox::with_robots("name = 'mwis'", ROW);
    sandbox.write(
        "links.txt",
        "west mid 0.9\nmid west 0.8\nmid east 1\neast mid 0.7\nwest east 0.9\n",
    );
    let own = sandbox.run("--json --set network.links=links.txt").solved();
    assert_eq!(own["solution"], json!({"selected": ["east", "west"]}));

    let objectives = ["", "robots.file = 'links.txt'"].map(|robots| {
        sandbox.write(
            "swarm.toml",
            &format!("protocol.name = 'mwis'\nnetwork.links = 'links.txt'\n{robots}"),
        );
        let result = sandbox.run("--json --out out").solved();
        assert_eq!(
            sandbox
                .run_file(&sandbox.path("out/scenario.toml"), "--json")
                .solved(),
            result
        );
        result["oracle"]["bound"].as_f64().unwrap().round()
    });
    // The one-way link makes no neighbours of its ends.
    assert_eq!(objectives, [2.0; 2]);
}

#[test]
#[ignore = "needs ../shared"]
fn mesh_is_valid_on_the_links_of_grenoble() {
    let (sandbox, file) = (
        Sandbox::new(),
        project("../shared/data/links/grenoble.k7.gz"),
    );
    for (key, rest) in [
        ("network.links", "protocol.name = 'mwis'"),
        ("robots.file", "protocol.name = 'facility'\nrobots.cost = 3"),
    ] {
        sandbox.write(
            "swarm.toml",
            &format!("{key} = '{}'\n{rest}", file.display()),
        );
        let result = sandbox.run("--json").solved();
        assert_eq!(
            (&result["robots"], &result["variant"]),
            (&json!(50), &json!("mesh"))
        );
    }
}

#[test]
fn a_sweep_gets_the_channels_figures() {
    let sandbox = random("mwis");
    sandbox
        .on_swarm(
            "sweep",
            &format!("{SHORT} --vary network.radio=ble,802.15.4 --out out"),
        )
        .exits(0);
    let heading = ",collided,frames,largest,longest_sensed,mean_energy_mj,mean_load,unsent";
    assert!(
        sandbox
            .read("out/runs.csv")
            .lines()
            .next()
            .unwrap()
            .ends_with(heading)
    );
}
