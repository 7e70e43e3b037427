//! Messages on a stream: length-prefixed bincode, or JSON Lines.

use std::time::Duration;

use bytes::{Bytes, BytesMut};
use futures::StreamExt;
use serde::Serialize;
use serde::de::DeserializeOwned;
use swarmlet_sim::codec;
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt, ReadHalf, WriteHalf};
use tokio_util::codec::{Decoder, FramedRead, LengthDelimitedCodec, LinesCodec, LinesCodecError};

/// The longest frame from a peer that has not been admitted.
pub const GREETING_LIMIT: usize = 4 << 10;
pub const FRAME_LIMIT: usize = 64 << 20;

/// Why a connection cannot go on.
#[derive(Debug, thiserror::Error)]
pub enum ConnectionError {
    #[error("it closed the connection")]
    Closed,
    #[error("it was silent for {0:?}")]
    Silent(Duration),
    #[error("it did not finish its work within {0:.1?}, which tcp.work_timeout_ms can raise")]
    Overdue(Duration),
    #[error("it sent a frame of more than {0} bytes")]
    Oversized(usize),
    #[error("its last frame was cut off")]
    CutOff,
    #[error("it sent a malformed frame: {}", .0.escape_debug())]
    Malformed(String),
    #[error("a frame would take {0} bytes, above the limit of {FRAME_LIMIT}; use more agents")]
    TooMuch(usize),
    /// It broke a rule of the conversation.
    #[error("{0}")]
    Rule(String),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Binary,
    Json,
}

impl Format {
    pub fn decode<T: DeserializeOwned>(self, bytes: &[u8]) -> Result<T, ConnectionError> {
        match self {
            Self::Binary => codec::decode(bytes).map_err(malformed),
            Self::Json => serde_json::from_slice(bytes).map_err(malformed),
        }
    }

    /// A message with its length before it, or its line end after it.
    pub fn frame(self, message: &impl Serialize) -> Result<Vec<u8>, ConnectionError> {
        if self == Self::Json {
            let mut line = serde_json::to_vec(message).map_err(malformed)?;
            line.push(b'\n');
            return Ok(line);
        }
        let mut frame = vec![0; 4];
        codec::encode_into(message, &mut frame).map_err(malformed)?;
        let length = frame.len() - 4;
        if length > FRAME_LIMIT {
            return Err(ConnectionError::TooMuch(length));
        }
        frame[..4].copy_from_slice(&(length as u32).to_be_bytes());
        Ok(frame)
    }
}

fn malformed(cause: impl ToString) -> ConnectionError {
    ConnectionError::Malformed(cause.to_string())
}

/// Splits a stream into frames. Its first byte tells the format, as no length begins with `{`.
pub struct Frames {
    format: Option<Format>,
    lengths: LengthDelimitedCodec,
    lines: LinesCodec,
    /// Whether a frame has begun. The buffer does not tell, as it loses a length once that is read.
    partial: bool,
}

impl Frames {
    pub fn new(format: Option<Format>, limit: usize) -> Self {
        let mut lengths = LengthDelimitedCodec::new();
        lengths.set_max_frame_length(limit);
        Self {
            format,
            lengths,
            lines: LinesCodec::new_with_max_length(limit),
            partial: false,
        }
    }

    pub fn format(&self) -> Format {
        self.format.unwrap_or(Format::Binary)
    }
}

impl Decoder for Frames {
    type Item = Bytes;
    type Error = ConnectionError;

    fn decode(&mut self, bytes: &mut BytesMut) -> Result<Option<Bytes>, ConnectionError> {
        let detected = match bytes.first() {
            None if !self.partial => return Ok(None),
            Some(b'{') => Format::Json,
            _ => Format::Binary,
        };
        let oversized = ConnectionError::Oversized(self.lines.max_length());
        let frame = match self.format.get_or_insert(detected) {
            Format::Binary => self
                .lengths
                .decode(bytes)
                .map_err(|_| oversized)?
                .map(Bytes::from),
            Format::Json => match self.lines.decode(bytes) {
                Ok(line) => line.map(Bytes::from),
                Err(LinesCodecError::MaxLineLengthExceeded) => return Err(oversized),
                Err(cause) => return Err(malformed(cause)),
            },
        };
        self.partial = frame.is_none();
        Ok(frame)
    }

    fn decode_eof(&mut self, bytes: &mut BytesMut) -> Result<Option<Bytes>, ConnectionError> {
        match self.decode(bytes)? {
            None if self.partial => Err(ConnectionError::CutOff),
            frame => Ok(frame),
        }
    }
}

/// A socket, with or without TLS.
pub trait Transport: AsyncRead + AsyncWrite + Send + Sync + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Sync + Unpin> Transport for T {}

pub struct Reader(FramedRead<ReadHalf<Box<dyn Transport>>, Frames>);

pub struct Writer(WriteHalf<Box<dyn Transport>>);

pub fn split(stream: Box<dyn Transport>, frames: Frames) -> (Reader, Writer) {
    let (read, write) = tokio::io::split(stream);
    (Reader(FramedRead::new(read, frames)), Writer(write))
}

impl Reader {
    /// The next frame. Nothing is lost if the future is dropped.
    pub async fn frame(&mut self) -> Result<Bytes, ConnectionError> {
        self.0.next().await.ok_or(ConnectionError::Closed)?
    }

    pub fn format(&self) -> Format {
        self.0.decoder().format()
    }

    /// Lets an admitted peer send frames of full size.
    pub fn trust(&mut self) {
        *self.0.decoder_mut() = Frames::new(Some(self.format()), FRAME_LIMIT);
    }
}

impl Writer {
    pub async fn send(&mut self, frame: &[u8], timeout: Duration) -> Result<(), ConnectionError> {
        let write = async {
            self.0.write_all(frame).await?;
            Ok(self.0.flush().await?)
        };
        within(timeout, write).await
    }
}

/// Gives up on a peer that takes longer than `timeout`.
pub async fn within<T>(
    timeout: Duration,
    work: impl Future<Output = Result<T, ConnectionError>>,
) -> Result<T, ConnectionError> {
    tokio::time::timeout(timeout, work)
        .await
        .unwrap_or(Err(ConnectionError::Silent(timeout)))
}
