//! Self-signed certificates, and TLS before the server's greeting.

use std::process::Command;

use super::Nats;
use super::access::logs_of_a_sweep;
use crate::background::Running;
use crate::support::{Ran, Sandbox};

const SERVE_TLS: &str = "--tls --tlscert own.pem --tlskey own.key";

/// What `handshake_first` does, for servers before 2.10.4: TLS at once, and NATS within it.
const HANDSHAKE_FIRST: &str = r#"
import asyncio, ssl, sys

async def copy(reader, writer):
    while data := await reader.read(65536):
        writer.write(data)
        await writer.drain()
    writer.close()

async def relay(reader, writer):
    back_reader, back_writer = await asyncio.open_connection("127.0.0.1", int(sys.argv[1]))
    await asyncio.gather(copy(reader, back_writer), copy(back_reader, writer))

async def main():
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("own.pem", "own.key")
    server = await asyncio.start_server(relay, "127.0.0.1", 0, ssl=tls)
    print("tls://127.0.0.1:%d" % server.sockets[0].getsockname()[1], file=sys.stderr)
    await server.serve_forever()

asyncio.run(main())
"#;

/// Writes `NAME.pem` and `NAME.key`. The certificate is an authority, as openssl's are by default.
fn self_sign(sandbox: &Sandbox, name: &str, host: &str) {
    let request = format!(
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=nats
        -addext subjectAltName={host} -keyout {name}.key -out {name}.pem"
    );
    let mut openssl = Command::new("openssl");
    openssl.args(request.split_whitespace());
    Ran::of(openssl.current_dir(sandbox.path(""))).exits(0);
}

#[track_caller]
fn assert_advises(sandbox: &Sandbox, options: &str, advice: &str) {
    let sweep = sandbox.sweep(&format!("--out b --nats {options}"));
    let sweep = sweep.exits(3).complains(&["cannot connect", advice]);
    assert!(!sweep.stderr.contains("()"), "{}", sweep.stderr);
}

#[test]
#[ignore = "needs nats-server and openssl"]
fn a_self_signed_certificate_is_trusted_if_it_is_the_one_given() {
    let sandbox = Sandbox::for_sweeps();
    for name in ["own", "other"] {
        self_sign(&sandbox, name, "IP:127.0.0.1");
    }
    let nats = Nats::start(&sandbox, SERVE_TLS);
    let url = nats.url();
    assert_advises(&sandbox, &url, "give --tls-ca");
    assert_advises(
        &sandbox,
        &format!("{url} --tls-ca other.pem"),
        "give --tls-ca",
    );
    logs_of_a_sweep(&sandbox, &format!("--nats {url} --tls-ca own.pem"), &[]);
    drop(nats);

    let mutual = "--tlsverify --tlscert own.pem --tlskey own.key --tlscacert other.pem";
    let nats = Nats::start(&sandbox, mutual);
    let identity = "--tls-cert other.pem --tls-key other.key";
    logs_of_a_sweep(
        &sandbox,
        &format!("--nats {} --tls-ca own.pem {identity}", nats.url()),
        &[],
    );
}

#[test]
#[ignore = "needs nats-server and openssl"]
fn a_self_signed_certificate_must_still_name_the_server() {
    let sandbox = Sandbox::for_sweeps();
    self_sign(&sandbox, "own", "DNS:nats.invalid");
    for (server, advice) in [(SERVE_TLS, "subjectAltName"), ("", "does not offer TLS")] {
        let nats = Nats::start(&sandbox, server);
        assert_advises(
            &sandbox,
            &format!("{} --tls-ca own.pem", nats.url()),
            advice,
        );
    }
}

#[test]
#[ignore = "needs nats-server, openssl and Python"]
fn a_server_that_wants_the_handshake_first_gets_it() {
    let sandbox = Sandbox::for_sweeps();
    self_sign(&sandbox, "own", "IP:127.0.0.1");
    let nats = Nats::start(&sandbox, "");
    let mut python = Command::new("python3");
    python.args(["-c", HANDSHAKE_FIRST, &nats.port]);
    let mut front = Running::start(python.current_dir(sandbox.path("")));
    let url = front.logs("tls://");
    assert_advises(&sandbox, &url.replace("tls:", "nats:"), "give --tls-ca");
    logs_of_a_sweep(&sandbox, &format!("--nats {url} --tls-ca own.pem"), &[]);
}
