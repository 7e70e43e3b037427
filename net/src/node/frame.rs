//! The datagram that nodes exchange. `docs/guide/nodes.md` describes it.
//!
//! Any change of the layout takes a new version. The first four bytes keep their meaning in all.

use bytes::{Buf, BufMut, TryGetError};
use ring::{digest, hmac};
use subtle::ConstantTimeEq;
use swarmlet_sim::{Id, Point};

use super::Dropped;
use crate::Token;

/// Three letters and the version.
const OPENING: [u8; 4] = *b"SWN\x01";
const HEADER: usize = 61;
const TAG: usize = 16;
/// What a UDP datagram holds over IPv4.
const LONGEST_FRAME: usize = 65_507;

/// With these, a frame whose message has 60 bytes still needs no IP fragments.
pub const MOST_ASKS: usize = 64;
pub const MOST_ANSWERS: usize = 48;
/// It leaves room for every ask and answer.
pub const LONGEST_MESSAGE: usize = 64_000;
const _: () =
    assert!(HEADER + 4 * MOST_ASKS + 20 * MOST_ANSWERS + LONGEST_MESSAGE + TAG <= LONGEST_FRAME);

/// What tells a frame from every other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub sender: Id,
    /// Drawn at random each time that the sender starts.
    pub life: u64,
    /// Counts the frames of that life, from 1.
    pub serial: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Frame<'a> {
    pub stamp: Stamp,
    pub position: Point,
    /// Those who are to answer this frame.
    pub asks: Vec<Id>,
    /// The frames that asked the sender.
    pub answers: Vec<Stamp>,
    pub message: Option<&'a [u8]>,
}

/// Writes and reads the frames of one swarm.
pub struct Seal {
    swarm: [u8; 8],
    key: hmac::Key,
}

impl Seal {
    /// `swarm` is all that nodes must agree on. Without a token, the tag is only a checksum.
    pub fn new(swarm: &str, token: Option<&Token>) -> Self {
        let hash = digest::digest(&digest::SHA256, swarm.as_bytes());
        let key = token.map_or("", Token::reveal);
        Self {
            swarm: std::array::from_fn(|at| hash.as_ref()[at]),
            key: hmac::Key::new(hmac::HMAC_SHA256, key.as_bytes()),
        }
    }

    /// The frame must keep to the limits above.
    pub fn close(&self, frame: &Frame<'_>) -> Vec<u8> {
        let message = frame.message.unwrap_or_default();
        let length = HEADER + 4 * frame.asks.len() + 20 * frame.answers.len() + message.len() + TAG;
        let mut bytes = Vec::with_capacity(length);
        bytes.put_slice(&OPENING);
        bytes.put_u16(length as u16);
        bytes.put_slice(&self.swarm);
        put_stamp(&mut bytes, &frame.stamp);
        frame.position.iter().for_each(|&at| bytes.put_f64(at));
        bytes.put_u8(frame.asks.len() as u8);
        bytes.put_u8(frame.answers.len() as u8);
        bytes.put_u8(frame.message.is_some().into());
        frame.asks.iter().for_each(|id| bytes.put_u32(id.number()));
        for answer in &frame.answers {
            put_stamp(&mut bytes, answer);
        }
        bytes.put_slice(message);
        let tag = hmac::sign(&self.key, &bytes);
        bytes.put_slice(&tag.as_ref()[..TAG]);
        bytes
    }

    /// Allocates nothing for a datagram whose tag is wrong.
    pub fn open<'a>(&self, datagram: &'a [u8]) -> Result<Frame<'a>, Dropped> {
        if datagram.iter().zip(OPENING).any(|(&is, due)| is != due) {
            return Err(Dropped::Foreign);
        }
        if datagram.len() < HEADER + TAG {
            return Err(Dropped::CutOff);
        }
        let (signed, tag) = datagram.split_at(datagram.len() - TAG);
        let mut rest = &signed[OPENING.len()..];
        if datagram.len() < rest.get_u16().into() {
            return Err(Dropped::CutOff);
        }
        let rest = rest.strip_prefix(&self.swarm).ok_or(Dropped::Foreign)?;
        if !bool::from(hmac::sign(&self.key, signed).as_ref()[..TAG].ct_eq(tag)) {
            return Err(Dropped::Forged);
        }
        let frame = parse(rest).ok();
        frame
            .filter(|frame| frame.position.iter().all(|at| at.is_finite()))
            .ok_or(Dropped::Unreadable)
    }
}

fn parse(mut bytes: &[u8]) -> Result<Frame<'_>, TryGetError> {
    let stamp = get_stamp(&mut bytes)?;
    let position = [(); 3].map(|()| bytes.try_get_f64().unwrap_or(f64::NAN));
    let (asks, answers) = (bytes.try_get_u8()?, bytes.try_get_u8()?);
    let has_message = bytes.try_get_u8()? != 0;
    let asks = (0..asks).map(|_| bytes.try_get_u32().map(Id::new));
    let asks = asks.collect::<Result<_, _>>()?;
    let answers = (0..answers).map(|_| get_stamp(&mut bytes));
    let answers = answers.collect::<Result<_, _>>()?;
    Ok(Frame {
        stamp,
        position,
        asks,
        answers,
        message: has_message.then_some(bytes),
    })
}

fn put_stamp(bytes: &mut Vec<u8>, stamp: &Stamp) {
    bytes.put_u32(stamp.sender.number());
    bytes.put_u64(stamp.life);
    bytes.put_u64(stamp.serial);
}

fn get_stamp(bytes: &mut &[u8]) -> Result<Stamp, TryGetError> {
    Ok(Stamp {
        sender: Id::new(bytes.try_get_u32()?),
        life: bytes.try_get_u64()?,
        serial: bytes.try_get_u64()?,
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Made from the manual's table with Python's `struct` and `hmac`, for the swarm "swarm" and
    /// the key "secret".
    const GOLDEN: &str = "\
        53574e01006744eb92b46360c22a000000070102030405060708000000000000012c3ff800000000\
        0000c000000000000000000000000000000001010100000003000000091112131415161718000000\
        000000000568699a7c31215cd8259f6074a8087b843174";

    fn golden() -> Vec<u8> {
        let byte = |at| u8::from_str_radix(&GOLDEN[at..at + 2], 16).unwrap();
        (0..GOLDEN.len()).step_by(2).map(byte).collect()
    }

    fn seal(swarm: &str, key: &str) -> Seal {
        Seal::new(swarm, Some(&Token::of(key)))
    }

    fn sample() -> Frame<'static> {
        let stamp = |sender, life, serial| Stamp {
            sender: Id::new(sender),
            life,
            serial,
        };
        Frame {
            stamp: stamp(7, 0x0102_0304_0506_0708, 300),
            position: [1.5, -2.0, 0.0],
            asks: vec![Id::new(3)],
            answers: vec![stamp(9, 0x1112_1314_1516_1718, 5)],
            message: Some(b"hi"),
        }
    }

    #[test]
    fn the_bytes_of_version_1_stay_the_same() {
        let seal = seal("swarm", "secret");
        assert_eq!(seal.close(&sample()), golden());
        assert_eq!(seal.open(&golden()), Ok(sample()));
    }

    #[test]
    fn an_empty_message_is_not_the_lack_of_one() {
        let seal = Seal::new("swarm", None);
        for message in [None, Some(&[][..]), Some(&[7; LONGEST_MESSAGE][..])] {
            let frame = Frame {
                message,
                ..sample()
            };
            assert_eq!(seal.open(&seal.close(&frame)), Ok(frame));
        }
    }

    #[test]
    fn every_cut_and_every_flipped_bit_is_noticed() {
        let (seal, whole) = (seal("swarm", "secret"), golden());
        for at in 0..whole.len() {
            assert_eq!(seal.open(&whole[..at]), Err(Dropped::CutOff));
            for bit in 0..8 {
                let mut damaged = whole.clone();
                damaged[at] ^= 1 << bit;
                let cause = seal.open(&damaged).unwrap_err();
                match at {
                    0..4 | 6..14 => assert_eq!(cause, Dropped::Foreign),
                    4..6 => assert!(matches!(cause, Dropped::CutOff | Dropped::Forged)),
                    _ => assert_eq!(cause, Dropped::Forged),
                }
            }
        }
        assert_eq!(
            seal.open(&[&whole[..], &[0]].concat()),
            Err(Dropped::Forged)
        );
    }

    #[test]
    fn another_key_or_swarm_opens_nothing() {
        let frame = golden();
        assert_eq!(seal("swarm", "guess").open(&frame), Err(Dropped::Forged));
        assert_eq!(Seal::new("swarm", None).open(&frame), Err(Dropped::Forged));
        assert_eq!(seal("flock", "secret").open(&frame), Err(Dropped::Foreign));
    }

    proptest! {
        #[test]
        fn a_holder_of_the_key_can_send_no_nonsense_that_passes(
            body in proptest::collection::vec(prop_oneof![Just(0), Just(255), any::<u8>()], 47..200),
        ) {
            let seal = seal("swarm", "secret");
            let length = (14 + body.len() + TAG) as u16;
            let mut bytes = [&OPENING[..], &length.to_be_bytes(), &seal.swarm, &body].concat();
            bytes.extend(&hmac::sign(&seal.key, &bytes).as_ref()[..TAG]);
            match seal.open(&bytes) {
                Ok(frame) => {
                    prop_assert!(frame.position.iter().all(|at| at.is_finite()));
                    prop_assert!(seal.close(&frame).len() <= bytes.len());
                }
                Err(cause) => prop_assert_eq!(cause, Dropped::Unreadable),
            }
        }
    }
}
