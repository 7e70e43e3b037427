//! Ctrl-C. The first asks the run to stop after its round, and the second ends the process.

use std::sync::atomic::{AtomicBool, Ordering};

use futures::FutureExt;
use tokio::signal::ctrl_c;

/// What shells report for a process that Ctrl-C ended.
pub const STATUS: u8 = 130;

static REQUESTED: AtomicBool = AtomicBool::new(false);

pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// Catches Ctrl-C from now on. Where that cannot be done, it goes on ending the process.
pub fn catch(announce: fn()) {
    let Ok(runtime) = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
    else {
        return;
    };
    // The handler is installed by the first poll, which must not wait for a thread to start.
    let mut first = Box::pin(ctrl_c());
    if runtime.block_on(async { (&mut first).now_or_never().is_some() }) {
        return;
    }
    let watch = async move {
        first.await?;
        REQUESTED.store(true, Ordering::Relaxed);
        announce();
        ctrl_c().await
    };
    std::thread::spawn(move || {
        if runtime.block_on(watch).is_ok() {
            std::process::exit(STATUS.into());
        }
    });
}
