//! Reaching a NATS server, without ever showing a credential.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use async_nats::{Client, ConnectErrorKind, ConnectOptions, Event, ServerAddr};
use percent_encoding::percent_decode_str;
use tracing::warn;

use crate::{Error, Result};

/// A server, and how to be let in. It has no `Debug`, since the URL may hold a password.
pub(crate) struct Server {
    pub url: String,
    /// A `.creds` file, or an NKey seed.
    pub credentials: Option<PathBuf>,
    pub authority: Option<PathBuf>,
    /// The client's certificate and its key.
    pub identity: Option<(PathBuf, PathBuf)>,
    /// If set, it replaces the lease that the server's queue has.
    pub lease: Option<Duration>,
}

impl Server {
    /// The URL without its credentials.
    pub fn address(&self) -> String {
        split_login(&self.url).0
    }

    /// The first connection must succeed. After that, the client reconnects for ever.
    pub(super) async fn connect(&self) -> Result<Client> {
        let (address, login) = split_login(&self.url);
        let parsed = address
            .parse::<ServerAddr>()
            .ok()
            .filter(|parsed| !parsed.is_websocket() && !parsed.host().is_empty())
            .ok_or_else(|| {
                Error::input("expected nats://HOST:PORT or tls://HOST:PORT").at("--nats")
            })?;
        let options = self.secure(self.identify(login)?)?;
        let options = options.name("swarmlet").event_callback(|event| async move {
            match event {
                Event::Disconnected => warn!("lost the NATS server"),
                Event::ServerError(cause) => warn!("the NATS server objects: {cause}"),
                _ => {}
            }
        });
        options.connect(parsed).await.map_err(|cause| {
            let error = Error::failure(format!("cannot connect: {cause}")).at(address);
            match cause.kind() {
                ConnectErrorKind::Authentication | ConnectErrorKind::AuthorizationViolation => {
                    error.help("give --nats-creds, NATS_TOKEN, or NATS_USER and NATS_PASSWORD")
                }
                _ => error,
            }
        })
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
    fn secure(&self, mut options: ConnectOptions) -> Result<ConnectOptions> {
        if let Some(authority) = &self.authority {
            read(authority)?;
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

/// Splits at the last `@`. A URL parser would take part of a password with a `/` for the host.
fn split_login(url: &str) -> (String, Option<&str>) {
    let Some((before, host)) = url.rsplit_once('@') else {
        return (url.into(), None);
    };
    match before.split_once("://") {
        Some((scheme, login)) if !scheme.contains(':') => {
            (format!("{scheme}://{host}"), Some(login))
        }
        _ => (host.into(), Some(before)),
    }
}

#[cfg(test)]
mod tests {
    use super::split_login;

    #[test]
    fn no_part_of_a_password_stays_in_the_address() {
        assert_eq!(
            split_login("tls://me:12/3#@4@host:1"),
            ("tls://host:1".into(), Some("me:12/3#@4"))
        );
        assert_eq!(
            split_login("me:a://b@host"),
            ("host".into(), Some("me:a://b"))
        );
        assert_eq!(split_login("nats://host"), ("nats://host".into(), None));
    }
}
