//! The one place that knows the binary encoding: bincode 2 with variable-length integers.

use bincode::config::{Config, standard};
use bincode::enc::write::{SizeWriter, Writer};
use bincode::error::EncodeError;
use serde::Serialize;
use serde::de::DeserializeOwned;
use swarmlet_agents::random::Key;

/// The most bytes that decoding one value may claim.
pub const DECODE_LIMIT: usize = 256 << 20;

/// Why a value could not be encoded or decoded.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct CodecError(String);

impl From<EncodeError> for CodecError {
    fn from(error: EncodeError) -> Self {
        Self(error.to_string())
    }
}

#[inline]
fn config() -> impl Config {
    standard().with_limit::<DECODE_LIMIT>()
}

/// Appends a value's bytes.
pub fn encode_into(value: &impl Serialize, bytes: &mut Vec<u8>) -> Result<(), CodecError> {
    bincode::serde::encode_into_std_write(value, bytes, config())?;
    Ok(())
}

/// The value that fills `bytes` exactly.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, CodecError> {
    match bincode::serde::decode_from_slice(bytes, config()) {
        Ok((value, read)) if read == bytes.len() => Ok(value),
        Ok((_, read)) => Err(CodecError(format!(
            "{} bytes follow the value",
            bytes.len() - read
        ))),
        Err(error) => Err(CodecError(error.to_string())),
    }
}

/// The length of a value's encoding.
#[inline]
pub(crate) fn encoded_size(value: &impl Serialize) -> Result<u64, CodecError> {
    let mut counter = SizeWriter::default();
    bincode::serde::encode_into_writer(value, &mut counter, config())?;
    Ok(counter.bytes_written as u64)
}

/// A hash of a value's encoding.
#[inline]
pub(crate) fn fingerprint(key: Key, value: &impl Serialize) -> Result<u64, CodecError> {
    struct Hasher(Key);
    impl Writer for Hasher {
        #[inline]
        fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
            for word in bytes.chunks(8) {
                let word = word.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
                self.0 = self.0.with(word);
            }
            Ok(())
        }
    }
    let mut hasher = Hasher(key);
    bincode::serde::encode_into_writer(value, &mut hasher, config())?;
    Ok(hasher.0.bits())
}

#[cfg(test)]
mod tests {
    use super::*;

    type Sample = (u32, u32, Option<bool>, Vec<f64>);
    const GOLDEN: [u8; 15] = [7, 251, 44, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 240, 63];

    #[test]
    fn the_bytes_stay_the_same_between_releases() {
        let sample: Sample = (7, 300, Some(true), vec![1.0]);
        let mut bytes = Vec::new();
        encode_into(&sample, &mut bytes).unwrap();
        assert_eq!(bytes, GOLDEN);
        assert_eq!(encoded_size(&sample).unwrap(), 15);
        assert_eq!(decode::<Sample>(&GOLDEN).unwrap(), sample);
    }

    #[test]
    fn short_long_and_boastful_input_is_refused() {
        assert!(decode::<Sample>(&GOLDEN[..14]).is_err());
        assert!(decode::<u32>(&[1, 2]).is_err());
        assert!(decode::<String>(&[253, 0, 0, 0, 0, 0, 1, 0, 0]).is_err());
    }
}
