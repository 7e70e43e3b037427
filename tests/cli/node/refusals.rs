//! What a node refuses before it sends anything.

use super::MESH;
use crate::support::{ROW, Ran, Sandbox};

const LOOPBACK: &str = "--listen 127.0.0.1:0 --peers 127.0.0.1:9";

fn node(protocol: &str, options: &str) -> Ran {
    let sandbox = Sandbox::with_robots(protocol, ROW);
    // Even a node that wrongly starts then has no round in which to send.
    let mut command = sandbox.command(&["node", "swarm.toml", "--for=0"]);
    command.env_remove("SWARMLET_TOKEN");
    Ran::of(command.args(options.split_whitespace()))
}

#[test]
fn a_variant_that_needs_more_than_a_radio_is_refused() {
    let options = format!("--id mid {LOOPBACK}");
    for (protocol, cause) in [
        ("name = 'mwis'", "refined mwis senses"),
        ("name = 'facility'\nvariant = 'classic'", "facility senses"),
        ("name = 'facility'\nvariant = 'kinetic'", "runs centrally"),
    ] {
        node(protocol, &options).refuses(&[cause, r#"`protocol.variant = "mesh"`"#]);
    }
    node(MESH, &options).exits(0);
}

#[test]
fn a_wrong_name_or_time_is_refused() {
    node(MESH, &format!("--id north {LOOPBACK}")).refuses(&["\"north\"", "east, mid, west"]);
    node(MESH, &format!("--id mid {LOOPBACK} --round-ms 0")).refuses(&["from 1 to"]);
    node(MESH, &format!("--id mid {LOOPBACK} --round-ms NaN")).refuses(&["from 1 to"]);
}

#[test]
fn addresses_that_cannot_work_or_need_a_key_are_refused() {
    for (addresses, cause) in [
        ("127.0.0.1:0", "--peers"),
        (
            "127.0.0.1:0 --peers 127.0.0.1:9 --broadcast 127.0.0.1:9",
            "cannot be used with",
        ),
        ("0.0.0.0:0 --peers 127.0.0.1:9", "SWARMLET_TOKEN"),
        (
            "127.0.0.1:0 --peers 127.0.0.1:9,192.0.2.1:9",
            "192.0.2.1:9 is beyond loopback",
        ),
        ("127.0.0.1:0 --broadcast 192.0.2.255:9", "shared key"),
        ("127.0.0.1:0 --peers 127.0.0.1:0", "no address to send to"),
        ("127.0.0.1:0 --peers [::1]:9", "another IP version"),
        ("[::1]:0 --broadcast [::1]:9", "only IPv4"),
    ] {
        node(MESH, &format!("--id mid --listen {addresses}")).refuses(&[cause]);
    }
}
