//! A user's command, run as a child process whose last output is kept for when it fails.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// The lines that are held back, to be shown with an error. Earlier ones go to standard error.
const LINES_KEPT: usize = 40;
const LONGEST_LINE: u64 = 4096;
/// How long a program gets to end by itself, and then for its output to arrive.
const LAST_MOMENT: Duration = Duration::from_millis(500);

/// A command for the shell, and the name of the variant that it stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    /// As the user typed it.
    pub command: String,
    /// The program finds it in `SWARMLET_VARIANT`.
    pub variant: String,
}

impl Program {
    /// The environment variable that tells an agent its hub's `HOST:PORT`.
    pub const HUB: &str = "SWARMLET_HUB";
    /// The variant that a program stands for, unless the user names it.
    pub const UNNAMED: &str = "agent";

    pub(super) fn shell(&self) -> Command {
        let mut command = shell(&self.command);
        command.env("SWARMLET_VARIANT", &self.variant);
        command
    }
}

/// Has the system's shell run this.
pub fn shell(text: &str) -> Command {
    let (shell, flag) = if cfg!(windows) {
        ("cmd", "/C")
    } else {
        ("sh", "-c")
    };
    let mut command = Command::new(shell);
    command.args([flag, text]);
    command
}

/// A child in a process group of its own. Dropping it ends the group, and passes its output on.
pub struct Process {
    /// Its standard input and output are as the command asked.
    pub child: Child,
    tail: Arc<Mutex<VecDeque<Vec<u8>>>>,
    reader: JoinHandle<()>,
}

impl Process {
    /// Keeps its standard error, and its standard output too unless it `answers` there.
    pub fn start(mut command: Command, answers: bool) -> io::Result<Self> {
        let (output, input) = io::pipe()?;
        match answers {
            true => command.stdout(Stdio::piped()),
            false => command.stdout(input.try_clone()?),
        };
        // Ctrl-C then reaches only this process, which needs its children to finish the round.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        #[cfg(windows)]
        std::os::windows::process::CommandExt::creation_flags(&mut command, NEW_PROCESS_GROUP);
        let tail = Arc::default();
        let its_tail = Arc::clone(&tail);
        let reader = thread::Builder::new().spawn(move || follow(output, &its_tail))?;
        Ok(Self {
            child: command.stderr(input).spawn()?,
            tail,
            reader,
        })
    }

    /// Gives it a moment to end by itself. `None` if it does not.
    pub fn await_end(&mut self) -> Option<ExitStatus> {
        // Its output closes as it ends.
        wait_until(|| self.reader.is_finished() && !matches!(self.child.try_wait(), Ok(None)));
        self.child.try_wait().ok()?
    }

    /// How it ended and what it wrote last, as the rest of a sentence that starts with its name.
    pub fn last_words(&mut self) -> String {
        let mut words = match self.await_end() {
            Some(status) => format!("ended with {status}"),
            None => "was stopped".into(),
        };
        self.end();
        let lines: Vec<_> = lock(&self.tail).drain(..).collect();
        words += if lines.is_empty() {
            ", and wrote nothing"
        } else {
            ". Its last output:"
        };
        for line in lines {
            words += &format!("\n    {}", String::from_utf8_lossy(&line).trim_end());
        }
        words
    }

    fn end(&mut self) {
        // The shell may have started others. Once they are all gone, the group's id may be reused.
        #[cfg(unix)]
        if !self.reader.is_finished() || matches!(self.child.try_wait(), Ok(None)) {
            use rustix::process::{Pid, Signal, kill_process_group};
            kill_process_group(Pid::from_child(&self.child), Signal::KILL).ok();
        }
        self.child.kill().ok();
        self.child.wait().ok();
        wait_until(|| self.reader.is_finished());
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
        lock(&self.tail).drain(..).for_each(pass_on);
    }
}

#[cfg(windows)]
const NEW_PROCESS_GROUP: u32 = 0x200;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn wait_until(mut is_done: impl FnMut() -> bool) {
    let since = Instant::now();
    while !is_done() && since.elapsed() < LAST_MOMENT {
        thread::sleep(Duration::from_millis(1));
    }
}

fn follow(output: impl Read, tail: &Mutex<VecDeque<Vec<u8>>>) {
    let (mut output, mut line) = (BufReader::new(output), Vec::new());
    while let Ok(1..) = output
        .by_ref()
        .take(LONGEST_LINE)
        .read_until(b'\n', &mut line)
    {
        let mut tail = lock(tail);
        tail.push_back(std::mem::take(&mut line));
        let older = tail.len().saturating_sub(LINES_KEPT);
        tail.drain(..older).for_each(pass_on);
    }
}

fn pass_on(line: Vec<u8>) {
    io::stderr().write_all(&line).ok();
}
