//! Sweeps over a real NATS server, which each test starts on 127.0.0.1.

mod access;
mod builds;
mod cluster;
mod failures;
mod jobs;
mod quotas;
mod tls;

use std::process::Command;

use async_nats::jetstream::consumer::PullConsumer;
use async_nats::jetstream::{self, Context};
use futures::StreamExt;

use crate::background::Running;
use crate::support::Sandbox;

/// A server whose store is in the sandbox.
struct Nats<'a> {
    sandbox: &'a Sandbox,
    options: &'a str,
    process: Running,
    port: String,
}

impl<'a> Nats<'a> {
    fn start(sandbox: &'a Sandbox, options: &'a str) -> Self {
        Self::on_port(sandbox, options, "-1")
    }

    /// The port -1 is any that is free.
    fn on_port(sandbox: &'a Sandbox, options: &'a str, port: &str) -> Self {
        let mut command = Command::new("nats-server");
        command.args(["--jetstream", "--store_dir", "store"]);
        command.args(["--addr", "127.0.0.1", "--port", port]);
        command
            .args(options.split_whitespace())
            .current_dir(sandbox.path(""));
        let mut process = Running::start(&mut command);
        let port = process
            .logs("Listening for client")
            .rsplit(':')
            .next()
            .unwrap()
            .into();
        process.logs("Server is ready");
        Self {
            sandbox,
            options,
            process,
            port,
        }
    }

    /// Kills the server, and starts it again.
    fn restart(self, meanwhile: impl FnOnce()) -> Self {
        drop(self.process);
        meanwhile();
        Self::on_port(self.sandbox, self.options, &self.port)
    }

    fn url(&self) -> String {
        format!("nats://127.0.0.1:{}", self.port)
    }

    /// It runs in a folder of its own, which holds none of the sweep's files.
    fn worker(&self, options: &str) -> Running {
        let folder = self.sandbox.path("elsewhere");
        std::fs::create_dir_all(&folder).unwrap();
        let mut command =
            self.sandbox
                .command(&["worker", "-v", "--threads", "1", "--nats", &self.url()]);
        let mut worker =
            Running::start(command.args(options.split_whitespace()).current_dir(folder));
        worker.logs("Taking");
        worker
    }

    fn sweep(&self, options: &str) -> Running {
        self.sandbox
            .start_sweep(&format!("--nats {} {options}", self.url()))
    }

    fn client<T>(&self, work: impl AsyncFnOnce(Context) -> T) -> T {
        tokio::runtime::Runtime::new().unwrap().block_on(async {
            let work = work(jetstream::new(
                async_nats::connect(self.url()).await.unwrap(),
            ));
            tokio::time::timeout(crate::background::PATIENCE, work)
                .await
                .unwrap()
        })
    }

    /// Takes a job and never answers, which keeps its sweep from ending until the lease does.
    fn hold_a_job(&self) {
        self.client(async |server| {
            let queue = server.get_consumer_from_stream("workers", "SWARMLET_JOBS");
            let queue: PullConsumer = queue.await.unwrap();
            let pull = queue
                .batch()
                .max_messages(1)
                .expires(crate::background::PATIENCE);
            pull.messages()
                .await
                .unwrap()
                .next()
                .await
                .unwrap()
                .unwrap();
        });
    }

    fn messages(&self, stream: &str) -> u64 {
        self.client(async |server| {
            server
                .get_stream(stream)
                .await
                .unwrap()
                .cached_info()
                .state
                .messages
        })
    }

    #[track_caller]
    fn wait_for_messages(&self, stream: &str, count: u64) {
        let since = std::time::Instant::now();
        while self.messages(stream) != count {
            assert!(
                since.elapsed() < crate::background::PATIENCE,
                "{stream} never held {count}"
            );
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
    }
}
