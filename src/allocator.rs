//! The program's allocator. It is part of the binary alone.

#![expect(
    unsafe_code,
    reason = "no estimate foresees every allocation, and only an allocator can keep a failed one from aborting"
)]

use std::alloc::{GlobalAlloc, Layout};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use mimalloc::MiMalloc;

const MESSAGE: &[u8] = b"error: out of memory\n  help: raise the limit, or use fewer robots, shorter ranges or `--engine batch`\n";
const FAILURE: i32 = 3;

/// mimalloc, on which refined `facility` runs about 15% faster than on glibc's allocator.
pub struct ExitWhenFull;

// SAFETY: each call goes to `MiMalloc` unchanged, and either gives its result or does not return.
unsafe impl GlobalAlloc for ExitWhenFull {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

#[inline]
fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() { exit() } else { block }
}

/// Allocates nothing. Of several threads that fail, the first speaks.
#[cold]
fn exit() -> ! {
    static IS_EXITING: AtomicBool = AtomicBool::new(false);
    while IS_EXITING.swap(true, Ordering::Relaxed) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    std::io::stderr().write_all(MESSAGE).ok();
    std::process::exit(FAILURE)
}
