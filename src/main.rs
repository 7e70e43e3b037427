//! The `swarmlet` command.

/// Refined `facility` runs about 15% faster than on glibc's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    swarmlet::main(swarmlet::Registry::new())
}
