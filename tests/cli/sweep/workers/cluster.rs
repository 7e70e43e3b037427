//! Three servers, of which one is lost.

use std::net::TcpListener;
use std::time::Duration;

use async_nats::jetstream::stream::{ClusterInfo, Config, RetentionPolicy};

use super::Nats;
use super::failures::GRID;
use crate::background::{Running, signal};
use crate::support::Sandbox;

const PAUSE: Duration = Duration::from_millis(200);

/// The options of three servers, which are named by their numbers.
fn cluster_options() -> [String; 3] {
    let free = [(); 3].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let routes = free.map(|port| format!("nats://{}", port.local_addr().unwrap()));
    std::array::from_fn(|number| {
        let (own, all) = (&routes[number], routes.join(","));
        format!(
            "--name {number} --store_dir store{number} --cluster_name c --cluster {own} --routes {all}"
        )
    })
}

/// Waits until every replica is in step, and gives the leaders of the jobs, the data and the consumer.
fn leaders(nats: &Nats) -> [usize; 3] {
    let leader = |group: Option<ClusterInfo>| {
        let group = group?;
        let in_step = group.replicas.iter().filter(|peer| peer.current).count();
        group.leader.filter(|_| in_step == 2)?.parse().ok()
    };
    nats.client(async |server| {
        let look = async || {
            let jobs = server.get_stream("SWARMLET_JOBS").await.ok()?;
            let data = server.get_stream("SWARMLET_DATA").await.ok()?;
            Some([
                leader(jobs.cached_info().cluster.clone())?,
                leader(data.cached_info().cluster.clone())?,
                leader(jobs.consumer_info("workers").await.ok()?.cluster)?,
            ])
        };
        loop {
            match look().await {
                Some(leaders) => return leaders,
                None => tokio::time::sleep(PAUSE).await,
            }
        }
    })
}

/// Sends the signal to one of the [`leaders`], through which the sweep and the worker also talk.
fn survives(signal_name: &str, leader: usize, prepare: fn(&Nats)) {
    let (sandbox, options) = (Sandbox::for_sweeps(), cluster_options());
    sandbox.sweep(&format!("{GRID} --out local")).exits(0);
    let mut servers = options
        .each_ref()
        .map(|options| Nats::start(&sandbox, options));
    prepare(&servers[0]);
    // A cluster that has only just formed may not grant replicas yet.
    while servers[0].worker("").log.contains("does not grant") {}
    let lost = leaders(&servers[0])[leader];
    servers.rotate_left(lost);
    let urls = servers.each_ref().map(Nats::url).join(",");
    let worker = |options: &str| -> Running {
        let mut worker = sandbox.start(&format!("worker -v --threads 1 --nats {urls} {options}"));
        worker.logs("Taking");
        worker
    };
    let mut sweep = sandbox.start_sweep(&format!("{GRID} --nats {urls} --lease 3600 --out remote"));
    sweep.logs("Queueing");
    servers[1].hold_a_job();
    let mut survivor = worker("");
    sweep.logs("finished");

    signal(signal_name, servers[0].process.child.id());
    assert!(sandbox.recorded("remote") < 60);
    survivor.logs("lost the NATS server");
    // This one starts while the first of its servers is away, and only shortens the leases.
    drop(worker("--lease 5"));
    sweep.exits(0, "");
    sandbox.assert_same_sweep("local", "remote");
}

#[test]
#[ignore = "needs nats-server"]
fn a_sweep_survives_the_server_that_leads_its_jobs() {
    survives("KILL", 0, |_| {});
}

#[test]
#[ignore = "needs nats-server"]
fn a_sweep_survives_the_server_that_leads_its_results_falling_silent() {
    survives("STOP", 1, |_| {});
}

#[test]
#[ignore = "needs nats-server"]
fn a_queue_with_one_replica_gets_three_and_survives_its_consumers_leader() {
    survives("KILL", 2, |nats| {
        let single = Config {
            name: "SWARMLET_JOBS".into(),
            subjects: vec!["swarmlet.jobs.>".into()],
            retention: RetentionPolicy::WorkQueue,
            ..Default::default()
        };
        let consumer = async_nats::jetstream::consumer::pull::Config {
            durable_name: Some("workers".into()),
            max_ack_pending: -1,
            max_waiting: 1 << 16,
            ..Default::default()
        };
        nats.client(async |server| {
            while server.create_stream(&single).await.is_err()
                || server
                    .create_consumer_on_stream(consumer.clone(), &single.name)
                    .await
                    .is_err()
            {
                tokio::time::sleep(PAUSE).await;
            }
        });
    });
}
