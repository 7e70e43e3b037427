//! The wire's bytes, and what the decoder makes of damaged ones.

use bytes::BytesMut;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use serde::de::DeserializeOwned;
use swarmlet_agents::{Id, Kind, Profile, Timing};
use tokio_util::codec::Decoder;

use super::frames::{ConnectionError, Format, Frames, GREETING_LIMIT};
use super::wire::*;
use crate::ProtocolSpec;

const A: Id = Id::new(7);
const B: Id = Id::new(9);
/// The number 1.0, and the profile of robot 7.
const ONE: &str = "000000000000f03f";
const PROFILE: &str = "07 00 00 ONE ONE ONE ONE";

fn payload(text: &'static str) -> Payload {
    Payload(text.into())
}

fn spec(json: &str) -> ProtocolSpec {
    serde_json::from_str(json).unwrap()
}

fn to_hub() -> Vec<(ToHub, &'static str)> {
    let hello = Hello {
        version: VERSION,
        token: Some("t".into()),
        name: "n".into(),
        program: None,
        asks: true,
        ..Hello::default()
    };
    let report = CueReport {
        robot: A,
        output: payload("1"),
        message: Some(payload("[]")),
        busy: true,
        listening: Some(1.0),
        is_dormant: false,
        step: None,
    };
    let (robot, radius, from, to, reason) = (A, 1.0, B, vec![A], "r".into());
    vec![
        (ToHub::Hello(hello), "00 02 010174 016e 00 01"),
        (ToHub::Alive, "01"),
        (ToHub::Look { robot, radius }, "02 07 ONE"),
        (ToHub::Measure { robot, from, to }, "03 07 09 0107"),
        (ToHub::Done(vec![report]), "04 01 07 0131 01025b5d 01 01ONE"),
        (ToHub::Ranging, "05"),
        (ToHub::Looked(1.0), "06 ONE"),
        (ToHub::Looks(vec![(A, 1.0)]), "07 01 07 ONE"),
        (ToHub::Dormant(vec![3]), "08 01 03"),
        (ToHub::Failed { robot, reason }, "09 07 0172"),
        (ToHub::Steps(vec![(3, [1.0; 3])]), "0a 01 03 ONE ONE ONE"),
    ]
}

fn to_agent() -> Vec<(ToAgent, &'static str)> {
    let (profile, range) = (Profile::new(A, Kind::Robot), 1.0);
    let welcome = Welcome {
        protocol: spec(r#"{"mwis":{"variant":"classic","range":1.0}}"#),
        timing: Timing::new(3, 4),
        key: serde_json::from_str("5").unwrap(),
        timeout_ms: 1000,
        robots: vec![Hosted { profile, range }],
    };
    let sight = Sight {
        near: vec![(A, 1.0)],
        profiles: vec![profile],
    };
    let work = Work {
        ranges: Vec::new(),
        round: 6,
        letters: vec![EncodedLetter {
            from: A,
            message: payload("1"),
        }],
        cues: vec![Cue {
            robot: B,
            step: Step::Act,
            repeat: 3,
            senses_changed: true,
            heard: vec![0],
            sight: None,
        }],
    };
    let mut hardware = swarmlet_agents::Hardware::default();
    (hardware.radio_range, hardware.noise, hardware.payload) = (Some(1.0), 1.0, Some(60));
    let (reason, retry) = ("r".into(), true);
    vec![
        (ToAgent::Refused { reason, retry }, "00 0172 01"),
        (
            ToAgent::Welcome(welcome),
            "01 0100ONE 0304 05 fbe803 01 PROFILE ONE",
        ),
        (ToAgent::Ping, "02"),
        (ToAgent::Work(work), "03 06 01070131 01 09 02 03 01 0100 00"),
        (ToAgent::Seen(sight), "04 0107ONE 01PROFILE"),
        (ToAgent::Distances(vec![None, Some(1.0)]), "05 02 00 01ONE"),
        (ToAgent::End, "06"),
        (
            ToAgent::Attributes(vec![(A, [("b".into(), 1.0)].into())]),
            "07 01 07 01 0162 ONE",
        ),
        (ToAgent::Hardware(hardware), "08 01ONE 00 00 ONE 013c 00"),
        (ToAgent::Ranges(vec![1.0]), "09 01 ONE"),
        (ToAgent::Sights(vec![Sight::default()]), "0a 01 00 00"),
        (ToAgent::Positions(vec![[1.0; 3]]), "0b 01 ONE ONE ONE"),
    ]
}

/// The messages in a stream that arrives in pieces of this size, and then ends.
fn read<T: DeserializeOwned>(stream: &[u8], piece: usize) -> Result<Vec<T>, ConnectionError> {
    let (mut frames, mut buffer) = (Frames::new(None, GREETING_LIMIT), BytesMut::new());
    let mut messages = Vec::new();
    for piece in stream.chunks(piece) {
        buffer.extend_from_slice(piece);
        while let Some(frame) = frames.decode(&mut buffer)? {
            messages.push(frames.format().decode(&frame)?);
        }
    }
    assert!(frames.decode_eof(&mut buffer)?.is_none());
    Ok(messages)
}

fn assert_golden<T>(samples: Vec<(T, &str)>)
where
    T: serde::Serialize + DeserializeOwned + PartialEq + std::fmt::Debug,
{
    for (message, golden) in samples {
        let golden = golden
            .replace("PROFILE", PROFILE)
            .replace("ONE", ONE)
            .replace(' ', "");
        let frame = Format::Binary.frame(&message).unwrap();
        let hex: String = frame.iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(hex, format!("{:08x}{golden}", golden.len() / 2));
        assert_eq!(read::<T>(&frame, 1).unwrap(), [message]);
    }
}

#[test]
fn the_bytes_of_every_message_stay_the_same() {
    assert_golden(to_hub());
    assert_golden(to_agent());
}

#[test]
fn the_bytes_of_every_kind_of_protocol_stay_the_same() {
    let treasure = r#"{"treasure":{"variant":"refined","range":1.0,"skills":true}}"#;
    assert_golden(vec![
        (spec(r#"{"facility":{"variant":"refined"}}"#), "00 01"),
        (spec(treasure), "02 01 ONE 01"),
        (spec(r#"{"beacon":{"range":1.0}}"#), "03 ONE"),
        (spec(r#"{"a":{}}"#), "04 08 7b2261223a7b7d7d"),
    ]);
}

#[test]
fn a_variant_of_the_users_keeps_its_name_and_keys_in_binary() {
    for json in [
        r#"{"mwis":{"variant":"mine","range":1.0}}"#,
        r#"{"mwis":{"variant":"classic","range":1.0,"tries":3}}"#,
    ] {
        let frame = Format::Binary.frame(&spec(json)).unwrap();
        assert_eq!(read::<ProtocolSpec>(&frame, 1).unwrap(), [spec(json)]);
    }
}

#[test]
fn the_documented_json_lines_are_the_real_ones() {
    let page = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/reference/wire.md");
    let page = std::fs::read_to_string(page).unwrap();
    let mut checked = 0;
    for line in page.lines() {
        let (written, json) = if let Some(json) = line.strip_prefix("hub:   ") {
            let message: ToAgent = Format::Json.decode(json.as_bytes()).unwrap();
            (Format::Json.frame(&message), json)
        } else if let Some(json) = line.strip_prefix("agent: ") {
            let message: ToHub = Format::Json.decode(json.as_bytes()).unwrap();
            (Format::Json.frame(&message), json)
        } else {
            continue;
        };
        assert_eq!(String::from_utf8(written.unwrap()).unwrap().trim(), json);
        checked += 1;
    }
    assert!(checked >= to_hub().len() + to_agent().len());
}

fn conversation(json: bool) -> Vec<u8> {
    let format = if json { Format::Json } else { Format::Binary };
    let frames = to_hub().into_iter().map(|sample| format.frame(&sample.0));
    frames.flat_map(Result::unwrap).collect()
}

#[test]
fn a_stream_that_is_cut_inside_a_frame_is_refused() {
    for stream in [conversation(false), conversation(true)] {
        let cuts = (1..=stream.len()).map(|cut| read::<ToHub>(&stream[..cut], 3));
        let whole = cuts.filter(|outcome| !matches!(outcome, Err(ConnectionError::CutOff)));
        let counts: Vec<_> = whole.map(|outcome| outcome.unwrap().len()).collect();
        assert_eq!(counts, Vec::from_iter(1..=to_hub().len()));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damage_never_panics_and_its_effect_does_not_depend_on_packet_size(
        json: bool,
        damage in vec(any::<(Index, Option<u8>)>(), 1..4),
        piece in 1..40usize,
    ) {
        let mut stream = conversation(json);
        for (place, byte) in damage {
            let place = place.index(stream.len());
            stream.splice(place..=place, byte);
        }
        let outcome = |piece| format!("{:?}", read::<ToHub>(&stream, piece));
        prop_assert_eq!(outcome(piece), outcome(stream.len()));
        read::<ToAgent>(&stream, piece).ok();
    }
}
