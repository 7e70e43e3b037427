//! The agents of `run --engine tcp`.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use super::Hosting;
use crate::Token;
use crate::{Error, Result};

/// How long after the last one's start all children must have joined.
const JOIN_TIMEOUT: Duration = Duration::from_secs(60);

/// Dropping it ends the processes. If this process is killed, each sees its input close, and exits.
#[derive(Default)]
pub struct Children {
    processes: Vec<Child>,
    deadline: Option<Instant>,
}

impl Children {
    pub fn start(&mut self, hosting: &Hosting, count: usize) -> Result<()> {
        let refusal = |cause| Error::failure(format!("cannot start an agent: {cause}"));
        let mut command = Command::new(std::env::current_exe().map_err(refusal)?);
        command
            .args([
                "agent",
                "--child",
                "--connect",
                &hosting.address.to_string(),
            ])
            .envs(
                hosting
                    .token
                    .iter()
                    .map(|token| (Token::VARIABLE, token.reveal())),
            )
            .stdin(Stdio::piped())
            .stdout(Stdio::null());
        // Ctrl-C then reaches only the hub, which needs its agents to finish the round.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        #[cfg(windows)]
        std::os::windows::process::CommandExt::creation_flags(&mut command, NEW_PROCESS_GROUP);
        for _ in 0..count {
            self.processes.push(command.spawn().map_err(refusal)?);
        }
        self.deadline = Some(Instant::now() + JOIN_TIMEOUT);
        Ok(())
    }

    /// Fails if waiting for the children to join has become pointless.
    pub fn check(&mut self) -> Result<()> {
        for child in &mut self.processes {
            if let Ok(Some(status)) = child.try_wait() {
                let cause = format!(
                    "an agent (pid {}) ended before the run: {status}",
                    child.id()
                );
                return Err(Error::failure(cause));
            }
        }
        if self.deadline.is_some_and(|end| end < Instant::now()) {
            let cause = format!("not every agent joined within {JOIN_TIMEOUT:?}");
            return Err(Error::failure(cause));
        }
        Ok(())
    }
}

#[cfg(windows)]
const NEW_PROCESS_GROUP: u32 = 0x200;

impl Drop for Children {
    fn drop(&mut self) {
        // They hold nothing worth saving, and one that is stopped would ignore anything gentler.
        for child in &mut self.processes {
            child.kill().ok();
        }
        for child in &mut self.processes {
            child.wait().ok();
        }
    }
}
