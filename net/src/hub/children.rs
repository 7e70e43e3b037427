//! The agents that a hub starts: this very program, or a user's.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::Hosting;
use super::program::{Process, Program};
use crate::{Error, Result, Token};

/// How long after the last one's start all children must have joined.
const JOIN_TIMEOUT: Duration = Duration::from_secs(60);

/// Dropping it ends the processes. If this process is killed, each sees its input close.
#[derive(Default)]
pub struct Children {
    processes: Vec<Process>,
    program: Option<Program>,
    deadline: Option<Instant>,
}

impl Children {
    pub fn start(&mut self, hosting: &Hosting, count: usize) -> Result<()> {
        let refusal = |cause| Error::failure(format!("cannot start an agent: {cause}"));
        self.program.clone_from(&hosting.program);
        for _ in 0..count {
            let mut command = match &self.program {
                Some(program) => program.shell(),
                None => {
                    let mut command = Command::new(std::env::current_exe().map_err(refusal)?);
                    command.args(["agent", "--child"]);
                    command
                }
            };
            let token = hosting.token.iter();
            command
                .env(Program::HUB, hosting.address.to_string())
                .envs(token.map(|token| (Token::VARIABLE, token.reveal())))
                .stdin(Stdio::piped());
            let process = Process::start(command, false).map_err(refusal)?;
            self.processes.push(process);
        }
        self.deadline = Some(Instant::now() + JOIN_TIMEOUT);
        Ok(())
    }

    /// Fails if waiting for the children to join has become pointless.
    pub fn check(&mut self) -> Result<()> {
        let cause = if self.first_ended().is_some() {
            "an agent ended before the run".into()
        } else if self.deadline.is_some_and(|end| end < Instant::now()) {
            format!("not every agent joined within {JOIN_TIMEOUT:?}")
        } else {
            return Ok(());
        };
        let error = Error::failure(self.explain(cause));
        Err(match self.program {
            Some(_) => error.help(format!("it must connect to the hub at ${}", Program::HUB)),
            None => error,
        })
    }

    fn first_ended(&mut self) -> Option<usize> {
        let has_ended = |process: &mut Process| matches!(process.child.try_wait(), Ok(Some(_)));
        self.processes.iter_mut().position(has_ended)
    }

    /// Adds to the cause of a failure what became of the child that is most likely to blame.
    pub fn explain(&mut self, cause: String) -> String {
        if self.first_ended().is_none() {
            self.processes.first_mut().map(Process::await_end);
        }
        let (ended, name) = (self.first_ended(), self.program.as_ref());
        let Some(culprit) = ended.or(name.and(Some(0))) else {
            return cause;
        };
        let Some(process) = self.processes.get_mut(culprit) else {
            return cause;
        };
        let name = match &self.program {
            Some(program) => format!("The program `{}`", program.command),
            None => format!("The agent with pid {}", process.child.id()),
        };
        format!("{cause}\n  {name} {}", process.last_words())
    }

    /// Lets a user's program finish what it does after the run.
    pub fn await_end(&mut self) {
        if self.program.is_some() {
            self.processes
                .iter_mut()
                .for_each(|one| _ = one.await_end());
        }
    }
}
