//! Trusting a self-signed certificate.
//!
//! `openssl req -x509` marks its certificate as an authority, and rustls lets no authority be a
//! server. NATS's own clients accept one that is itself among the trusted, and so does this.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use async_nats::rustls::client::danger::{
    HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier,
};
use async_nats::rustls::client::{WebPkiServerVerifier, verify_server_name};
use async_nats::rustls::pki_types::pem::PemObject;
use async_nats::rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use async_nats::rustls::server::ParsedCertificate;
use async_nats::rustls::{
    self, ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme,
};

/// The verifier's word for it, which rustls passes on only as text.
pub(super) const AUTHORITY_AS_SERVER: &str = "CaUsedAsEndEntity";

/// Trusts what the certificates in `authority` have signed, and those certificates themselves.
pub(super) fn trusting_self_signed(
    authority: &Path,
    identity: Option<&(PathBuf, PathBuf)>,
) -> Result<ClientConfig, Box<dyn Error>> {
    let read = |file: &Path| CertificateDer::pem_file_iter(file)?.collect::<Result<Vec<_>, _>>();
    let (trusted, mut roots) = (read(authority)?, RootCertStore::empty());
    roots.add_parsable_certificates(trusted.iter().cloned());
    #[expect(
        deprecated,
        reason = "the NATS client's other connections use ring as well"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let usual =
        WebPkiServerVerifier::builder_with_provider(roots.into(), provider.clone()).build()?;
    let config = ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(Verifier { trusted, usual }));
    Ok(match identity {
        Some((certificate, key)) => {
            config.with_client_auth_cert(read(certificate)?, PrivateKeyDer::from_pem_file(key)?)?
        }
        None => config.with_no_client_auth(),
    })
}

#[derive(Debug)]
struct Verifier {
    trusted: Vec<CertificateDer<'static>>,
    usual: Arc<WebPkiServerVerifier>,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        let verdict = self
            .usual
            .verify_server_cert(certificate, intermediates, name, ocsp, now);
        match verdict {
            // The dates are checked before this objection is raised, and the name after it.
            Err(objection)
                if objection.to_string().contains(AUTHORITY_AS_SERVER)
                    && self.trusted.iter().any(|trusted| trusted == certificate) =>
            {
                verify_server_name(&ParsedCertificate::try_from(certificate)?, name)?;
                Ok(ServerCertVerified::assertion())
            }
            verdict => verdict,
        }
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        self.usual
            .verify_tls12_signature(message, certificate, signed)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        self.usual
            .verify_tls13_signature(message, certificate, signed)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.usual.supported_verify_schemes()
    }
}
