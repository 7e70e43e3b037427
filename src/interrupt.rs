//! Signals. The first Ctrl-C or SIGTERM asks the run to stop after its round, and the second ends
//! the process.

use std::io;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use tokio::runtime::{Builder, Runtime};
#[cfg(unix)]
use tokio::signal::unix::{SignalKind, signal};

/// What shells report for a process that Ctrl-C ended.
pub const STATUS: u8 = 130;

static REQUESTED: AtomicBool = AtomicBool::new(false);

pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// For a watcher: ends a run once a signal has asked for that.
pub fn flow() -> ControlFlow<()> {
    match requested() {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    }
}

/// Catches those signals from now on. Where that cannot be done, they go on ending the process.
pub fn catch(announce: fn()) {
    let Ok(runtime) = runtime() else { return };
    // The handlers are installed here, since that must not wait for a thread to start.
    let Ok(mut next) = runtime.block_on(async { listen() }) else {
        return;
    };
    std::thread::spawn(move || {
        runtime.block_on(next());
        REQUESTED.store(true, Ordering::Relaxed);
        announce();
        runtime.block_on(next());
        std::process::exit(STATUS.into());
    });
}

/// Makes a write beyond the process's limit fail, where it would end the process and leave its
/// temporary files behind.
pub fn survive_file_size_limit() {
    // A handler stays for good, even without its runtime.
    #[cfg(unix)]
    if let Ok(runtime) = runtime() {
        runtime.block_on(async { signal(SignalKind::from_raw(libc::SIGXFSZ)).ok() });
    }
}

fn runtime() -> io::Result<Runtime> {
    Builder::new_current_thread().enable_all().build()
}

#[cfg(unix)]
fn listen() -> io::Result<impl AsyncFnMut() + Send> {
    let (mut ctrl_c, mut term) = (
        signal(SignalKind::interrupt())?,
        signal(SignalKind::terminate())?,
    );
    Ok(async move || {
        tokio::select! {
            _ = ctrl_c.recv() => {}
            _ = term.recv() => {}
        }
    })
}

#[cfg(windows)]
fn listen() -> io::Result<impl AsyncFnMut() + Send> {
    let mut ctrl_c = tokio::signal::windows::ctrl_c()?;
    Ok(async move || ctrl_c.recv().await.unwrap_or_default())
}
