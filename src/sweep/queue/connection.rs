//! Reaching a NATS server, without ever showing a credential.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use async_nats::{Client, ConnectError, ConnectErrorKind, ConnectOptions, Event, ServerAddr};
use percent_encoding::percent_decode_str;
use tracing::warn;

use super::tls::{AUTHORITY_AS_SERVER, trusting_self_signed};
use super::urls;
use crate::{Error, Result};

/// A server that lost its power closes no connection. A few unanswered pings give it away.
const PING: Duration = Duration::from_secs(5);

/// A server or a cluster, and how to be let in. It has no `Debug`, since a URL may hold a password.
pub(crate) struct Server {
    /// Each is one URL, or several with commas between.
    pub urls: Vec<String>,
    /// A `.creds` file, or an NKey seed.
    pub credentials: Option<PathBuf>,
    pub authority: Option<PathBuf>,
    /// The client's certificate and its key.
    pub identity: Option<(PathBuf, PathBuf)>,
    /// If set, it replaces the lease that the server's queue has.
    pub lease: Option<Duration>,
}

/// How to begin TLS. What a server needs shows only in how an attempt fails.
#[derive(Clone, Copy, Default)]
struct Handshake {
    required: bool,
    /// Before the server's greeting, as its `handshake_first` demands.
    first: bool,
    self_signed: bool,
}

impl Server {
    /// The URLs without their credentials.
    pub fn address(&self) -> String {
        urls::split(&self.urls).0.join(",")
    }

    /// One of the servers must answer. After that, the client reconnects for ever, to any of them.
    pub(super) async fn connect(&self) -> Result<Client> {
        let (addresses, login) = urls::split(&self.urls);
        let pool = addresses.iter().map(|address| parse(address));
        let pool = pool.collect::<Result<Vec<_>>>()?;
        let (mut causes, mut help) = (Vec::new(), None);
        for (server, address) in pool.iter().zip(&addresses) {
            match self.reach(server, &pool, login).await? {
                Ok(client) => {
                    if pool.len() > 1 {
                        client
                            .set_server_pool(pool.clone())
                            .await
                            .map_err(|cause| {
                                Error::failure(format!("cannot use these servers: {cause}"))
                            })?;
                    }
                    return Ok(client);
                }
                Err(failure) => {
                    let (cause, advice) = Self::explain(&failure);
                    causes.push(format!("{address}: cannot connect: {cause}"));
                    help = help.or(advice);
                }
            }
        }
        let error = Error::failure(causes.join("\n  "));
        Err(help.into_iter().fold(error, Error::help))
    }

    /// The outer error is the user's, and the inner one the server's.
    async fn reach(
        &self,
        server: &ServerAddr,
        pool: &[ServerAddr],
        login: Option<&str>,
    ) -> Result<std::result::Result<Client, ConnectError>> {
        let mut handshake = Handshake {
            required: pool.iter().any(ServerAddr::tls_required),
            ..Handshake::default()
        };
        loop {
            let options = self.secure(self.identify(login)?, handshake)?;
            let options = options.name("swarmlet").ping_interval(PING);
            let options = options.event_callback(|event| async move {
                match event {
                    Event::Disconnected => warn!("lost the NATS server"),
                    Event::ServerError(cause) => warn!("the NATS server objects: {cause}"),
                    _ => {}
                }
            });
            match options.connect(server.clone()).await {
                Err(cause) if cause.kind() == ConnectErrorKind::TimedOut && !handshake.first => {
                    handshake.first = true;
                }
                Err(cause)
                    if cause.to_string().contains(AUTHORITY_AS_SERVER)
                        && self.authority.is_some()
                        && !handshake.self_signed =>
                {
                    handshake.self_signed = true;
                }
                outcome => return Ok(outcome),
            }
        }
    }

    /// The cause and the advice. The client's own text names options that only programs have.
    fn explain(failure: &ConnectError) -> (String, Option<&'static str>) {
        let text = failure.to_string();
        let says = |words: &[&str]| words.iter().any(|word| text.contains(word));
        let (cause, help) = match failure.kind() {
            ConnectErrorKind::Authentication | ConnectErrorKind::AuthorizationViolation => (
                text.as_str(),
                "give --nats-creds, NATS_TOKEN, or NATS_USER and NATS_PASSWORD",
            ),
            _ if says(&["UnknownIssuer", "BadSignature", AUTHORITY_AS_SERVER]) => (
                "the server's certificate is self-signed, or from an authority that is not trusted",
                "give --tls-ca the authority's certificate, or the server's own if it is self-signed",
            ),
            _ if says(&["is not valid for"]) => (
                text.split("; ").next().unwrap_or_default(),
                "use a host that the certificate's subjectAltName lists, or issue one that lists this",
            ),
            _ if says(&["does not offer it"]) => (
                "the server does not offer TLS",
                "turn on its TLS, or use nats:// and no --tls option",
            ),
            _ if says(&["CertificateRequired", "BadCertificate", "UnknownCA"]) => (
                text.as_str(),
                "give --tls-cert and --tls-key a certificate that the server trusts",
            ),
            _ => return (text, None),
        };
        (cause.into(), Some(help))
    }

    fn identify(&self, login: Option<&str>) -> Result<ConnectOptions> {
        if let Some(file) = &self.credentials {
            let text = read(file)?;
            if text.trim().starts_with("SU") {
                return Ok(ConnectOptions::with_nkey(text.trim().into()));
            }
            // The cause is left out, as it could quote the file.
            return ConnectOptions::with_credentials(&text).map_err(|_| {
                Error::input("this is neither a NATS credentials file nor an NKey seed")
                    .in_file(file)
            });
        }
        let decode = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let variable = |name| env::var(name).ok().filter(|value| !value.is_empty());
        let (name, password) = match login.map(|login| (login, login.split_once(':'))) {
            Some((_, Some((user, password)))) => (Some(decode(user)), Some(decode(password))),
            Some((token, None)) => (Some(decode(token)), None),
            None => match variable("NATS_USER") {
                Some(user) => (
                    Some(user),
                    Some(variable("NATS_PASSWORD").unwrap_or_default()),
                ),
                None => (variable("NATS_TOKEN"), None),
            },
        };
        Ok(match (name, password) {
            (Some(user), Some(password)) => ConnectOptions::with_user_and_password(user, password),
            (Some(token), None) => ConnectOptions::with_token(token),
            (None, _) => ConnectOptions::new(),
        })
    }

    /// Whoever names a certificate expects TLS, so a server without it is refused.
    fn secure(&self, mut options: ConnectOptions, handshake: Handshake) -> Result<ConnectOptions> {
        options = options.require_tls(handshake.required);
        if handshake.first {
            options = options.tls_first();
        }
        if let Some(authority) = &self.authority {
            read(authority)?;
            if handshake.self_signed {
                let config = trusting_self_signed(authority, self.identity.as_ref())
                    .map_err(|cause| Error::input(format!("cannot set up TLS: {cause}")))?;
                options = options.tls_client_config(config);
            }
            options = options
                .add_root_certificates(authority.clone())
                .require_tls(true);
        }
        if let Some((certificate, key)) = &self.identity {
            read(certificate).and(read(key))?;
            options = options
                .add_client_certificate(certificate.clone(), key.clone())
                .require_tls(true);
        }
        Ok(options)
    }
}

fn read(file: &Path) -> Result<String> {
    fs::read_to_string(file)
        .map_err(|cause| Error::input(format!("cannot read the file: {cause}")).in_file(file))
}

fn parse(address: &str) -> Result<ServerAddr> {
    let parsed = address.parse::<ServerAddr>().ok();
    parsed
        .filter(|parsed| !address.is_empty() && !parsed.is_websocket() && !parsed.host().is_empty())
        .ok_or_else(|| Error::input("expected nats://HOST:PORT or tls://HOST:PORT").at("--nats"))
}
