//! Credentials and TLS.

use std::process::Command;

use super::Nats;
use crate::background::Running;
use crate::support::{Ran, Sandbox};

/// Sweeps with one worker, both with these options and at the most verbose, and returns the logs.
#[track_caller]
pub(super) fn logs_of_a_sweep(
    sandbox: &Sandbox,
    options: &str,
    variables: &[(&str, &str)],
) -> String {
    let start = |command: &str| {
        let line = format!("{command} -vvv {options}");
        let mut command = sandbox.command(&Vec::from_iter(line.split_whitespace()));
        Running::start(command.envs(variables.iter().copied()))
    };
    std::fs::remove_dir_all(sandbox.path("a")).ok();
    let mut worker = start("worker");
    worker.logs("Taking");
    let mut sweep = start("sweep swarm.toml --out a");
    sweep.exits(0, "");
    worker.logs("answered");
    format!(
        "{}{}{}",
        worker.log,
        sweep.log,
        sandbox.read("a/sweep.json")
    )
}

#[test]
#[ignore = "needs nats-server"]
fn a_password_or_a_token_admits_and_is_never_shown() {
    for (server, login, variables) in [
        (
            "--user ann --pass sesame/@1",
            "ann:sesame%2F@1",
            &[("NATS_USER", "ann"), ("NATS_PASSWORD", "sesame/@1")][..],
        ),
        ("--auth sesame", "sesame", &[("NATS_TOKEN", "sesame")]),
    ] {
        let sandbox = Sandbox::for_sweeps();
        let nats = Nats::start(&sandbox, server);
        let url = |login: &str| nats.url().replace("//", &format!("//{login}@"));
        let wrong = sandbox.sweep(&format!(
            "-vvv --out b --nats {}",
            url(&format!("{login}x"))
        ));
        let logs = [
            wrong
                .exits(3)
                .complains(&["authorization", &nats.url()])
                .stderr,
            logs_of_a_sweep(&sandbox, &format!("--nats {}", url(login)), &[]),
            logs_of_a_sweep(&sandbox, &format!("--nats {}", nats.url()), variables),
        ];
        assert!(!logs.concat().contains("sesame"), "{logs:?}");
    }
}

#[test]
#[ignore = "needs nats-server"]
fn an_nkey_admits_and_is_never_shown() {
    let (sandbox, key) = (Sandbox::for_sweeps(), nkeys::KeyPair::new_user());
    let seed = key.seed().unwrap();
    sandbox.write("user.nk", &seed);
    sandbox.write(
        "server.conf",
        &format!(
            "authorization {{ users = [{{ nkey: {} }}] }}",
            key.public_key()
        ),
    );
    let nats = Nats::start(&sandbox, "--config server.conf");
    let options = format!("--nats {}", nats.url());
    sandbox
        .sweep(&format!("{options} --out b"))
        .exits(3)
        .complains(&["--nats-creds"]);
    let logs = logs_of_a_sweep(&sandbox, &format!("{options} --nats-creds user.nk"), &[]);
    assert!(!logs.contains(&seed));
}

#[test]
#[ignore = "needs nats-server and openssl"]
fn tls_checks_both_sides_and_is_never_skipped() {
    let sandbox = Sandbox::for_sweeps();
    let request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=nats
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE -keyout key.pem -out cert.pem";
    let mut openssl = Command::new("openssl");
    Ran::of(
        openssl
            .args(request.split_whitespace())
            .current_dir(sandbox.path("")),
    )
    .exits(0);
    let (trust, identity) = ("--tls-ca cert.pem", "--tls-cert cert.pem --tls-key key.pem");
    let fails = |nats: &Nats, options| {
        let sweep = sandbox.sweep(&format!("--out b --nats {} {options}", nats.url()));
        sweep.exits(3).complains(&["cannot connect"]);
    };
    fails(&Nats::start(&sandbox, ""), trust);

    let nats = Nats::start(
        &sandbox,
        "--tlsverify --tlscert cert.pem --tlskey key.pem --tlscacert cert.pem",
    );
    fails(&nats, trust);
    fails(&nats, identity);
    let url = nats.url().replace("nats:", "tls:");
    logs_of_a_sweep(&sandbox, &format!("--nats {url} {trust} {identity}"), &[]);
}

#[test]
fn a_bad_url_or_credentials_file_is_refused_without_being_quoted() {
    let sandbox = Sandbox::new();
    sandbox.write("user.creds", "sesame");
    for (options, words) in [
        ("--nats http://ann:sesame@127.0.0.1:0", "expected nats://"),
        (
            "--nats 127.0.0.1:0 --nats-creds user.creds",
            "user.creds: this is neither",
        ),
        (
            "--nats 127.0.0.1:0 --tls-ca absent.pem",
            "absent.pem: cannot read",
        ),
    ] {
        let mut worker = sandbox.start(&format!("worker {options}"));
        worker.exits(2, words);
        assert!(!worker.log.contains("sesame"));
    }
}
