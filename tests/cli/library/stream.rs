//! Following a run as a stream.

use swarmlet::problems::Mwis;
use swarmlet::protocols::mwis::Refined;
use swarmlet::{Engine, Registry, Result, Scenario, Variant};
use tokio_stream::StreamExt;

const MWIS: &str = "robots.count = 60\nprotocol.name = 'mwis'";
const ENDLESS: &str = "robots.count = 5\nprotocol.name = 'beacon'\nschedule.rounds = 1_000_000_000";

#[tokio::test]
async fn the_stream_has_every_round_and_ends_in_the_result_of_a_plain_run() {
    let scenario = Scenario::parse(MWIS).unwrap();
    for engine in [Engine::actors(), Engine::batch().threads(1)] {
        let (mut stream, mut rounds) = (scenario.follow(&engine), Vec::new());
        while let Some(round) = stream.next().await {
            rounds.push(round);
        }
        let finished = stream.finish().await.unwrap();
        assert!(
            rounds
                .iter()
                .map(|round| &round.figures)
                .eq(finished.rounds())
        );
        let (first, last) = (&rounds[0], rounds.last().unwrap());
        assert_eq!(&last.verdict(), finished.verdict());
        assert_eq!(last.decisions::<bool>(), finished.decisions());
        assert_ne!(first.decisions::<bool>(), finished.decisions());
        assert_eq!(
            finished.to_json(),
            scenario.solve(&engine).unwrap().to_json()
        );
    }
}

#[tokio::test]
async fn finishing_skips_the_rounds_that_are_left() {
    let scenario = Scenario::parse(MWIS).unwrap();
    let finished = scenario.follow(&Engine::batch()).finish().await.unwrap();
    assert!(finished.rounds_to_stabilize().is_some() && finished.verdict().valid);
}

#[tokio::test]
async fn a_run_waits_for_its_reader_and_stops_when_told() {
    let mut stream = Scenario::parse(ENDLESS).unwrap().follow(&Engine::batch());
    assert_eq!(stream.next().await.unwrap().figures.round, 1);
    tokio::time::sleep(std::time::Duration::from_millis(50)).await;
    let finished = stream.stop().await.unwrap();
    assert!(finished.rounds().len() <= 3, "{finished:?}");
    assert!(finished.to_json().contains(r#""interrupted":true"#));
}

#[tokio::test]
async fn an_error_or_a_panic_ends_the_stream_and_comes_with_the_result() {
    let mut stream = Scenario::parse("robots.count = 5")
        .unwrap()
        .follow(&Engine::batch());
    assert!(stream.next().await.is_none());
    assert!(
        stream
            .finish()
            .await
            .unwrap_err()
            .cause()
            .contains("protocol.name")
    );

    let broken = Variant::new("refined", |_: &Mwis, _| -> Result<Refined> {
        assert_ne!(std::thread::current().name(), Some("swarmlet"));
        Ok(Refined::new(1.0, Default::default()))
    });
    let stream = Registry::new()
        .with([broken])
        .parse(MWIS)
        .unwrap()
        .follow(&Engine::batch());
    assert!(
        stream
            .finish()
            .await
            .unwrap_err()
            .cause()
            .contains("panicked")
    );
}
