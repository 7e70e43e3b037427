//! The shared token, and TLS.

use std::path::Path;
use std::sync::Arc;
use std::{env, fmt, fs};

use subtle::ConstantTimeEq;
use tokio_rustls::rustls::crypto::{CryptoProvider, ring};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{
    ClientConfig, ConfigBuilder, ConfigSide, RootCertStore, ServerConfig, WantsVerifier,
    WantsVersions,
};
use tokio_rustls::{TlsAcceptor, TlsConnector};

use crate::{Error, Result};

/// A greeting must have room for the token.
const LONGEST_TOKEN: usize = 512;

/// The secret that admits an agent. It cannot be printed.
#[derive(Clone)]
pub struct Token(String);

impl Token {
    /// The environment variable that holds it.
    pub const VARIABLE: &str = "SWARMLET_TOKEN";

    /// The token in this file, or else the one in the environment, if any.
    pub fn find(file: Option<&Path>) -> Result<Option<Self>> {
        let (text, place) = match (file, env::var_os(Self::VARIABLE)) {
            (Some(file), _) => (
                fs::read_to_string(file).map_err(|cause| unusable(file, "a token", cause))?,
                file.display().to_string(),
            ),
            (None, Some(text)) => (text.to_string_lossy().into(), Self::VARIABLE.into()),
            (None, None) => return Ok(None),
        };
        if !(1..=LONGEST_TOKEN).contains(&text.trim().len()) {
            return Err(Error::input(format!("a token has 1 to {LONGEST_TOKEN} bytes")).at(place));
        }
        Ok(Some(Self(text.trim().into())))
    }

    #[cfg(test)]
    pub(crate) fn of(text: &str) -> Self {
        Self(text.into())
    }

    pub(crate) fn random() -> Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes)
            .map_err(|cause| Error::failure(format!("cannot draw a token: {cause}")))?;
        Ok(Self(format!("{:032x}", u128::from_le_bytes(bytes))))
    }

    pub(crate) fn admits(&self, offered: Option<&str>) -> bool {
        self.0
            .as_bytes()
            .ct_eq(offered.unwrap_or_default().as_bytes())
            .into()
    }

    pub(crate) fn reveal(&self) -> &str {
        &self.0
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token(..)")
    }
}

/// The hub's side of TLS, from PEM files.
pub fn acceptor(chain: &Path, key: &Path) -> Result<TlsAcceptor> {
    let secret =
        PrivateKeyDer::from_pem_file(key).map_err(|cause| unusable(key, "a private key", cause))?;
    let config = versions(ServerConfig::builder_with_provider(provider()))
        .with_no_client_auth()
        .with_single_cert(certificates(chain)?, secret)
        .map_err(|cause| unusable(key, "the certificate's key", cause))?;
    Ok(Arc::new(config).into())
}

/// An agent's side of TLS, which trusts only the certificates in this PEM file.
pub fn connector(authority: &Path) -> Result<TlsConnector> {
    let mut roots = RootCertStore::empty();
    for certificate in certificates(authority)? {
        roots
            .add(certificate)
            .map_err(|cause| unusable(authority, "a certificate", cause))?;
    }
    let config =
        versions(ClientConfig::builder_with_provider(provider())).with_root_certificates(roots);
    Ok(Arc::new(config.with_no_client_auth()).into())
}

/// rustls deprecates ring for its lack of post-quantum key exchange. It stays, as it keeps the
/// build light, and `docs/guide/tcp.md` names the limit.
#[allow(deprecated)]
fn provider() -> Arc<CryptoProvider> {
    ring::default_provider().into()
}

fn versions<S: ConfigSide>(
    builder: ConfigBuilder<S, WantsVersions>,
) -> ConfigBuilder<S, WantsVerifier> {
    builder
        .with_safe_default_protocol_versions()
        .expect("ring supports the default versions")
}

fn certificates(file: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let found: std::result::Result<Vec<_>, _> =
        CertificateDer::pem_file_iter(file).and_then(Iterator::collect);
    match found {
        Ok(found) if found.is_empty() => Err(unusable(file, "a certificate", "it holds none")),
        found => found.map_err(|cause| unusable(file, "a certificate", cause)),
    }
}

fn unusable(file: &Path, what: &str, cause: impl fmt::Display) -> Error {
    Error::input(format!("cannot use this as {what}: {cause}")).in_file(file)
}
