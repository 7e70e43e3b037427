//! How much memory this process may still take.

use std::fs::read_to_string;
use std::path::Path;

/// Assumed where the system does not say.
const FALLBACK_BYTES: f64 = 16e9;
/// A limit on addresses also counts what the allocator and the threads reserve and never touch.
const USABLE_ADDRESSES: f64 = 2.0 / 3.0;

/// The bytes that this process can still expect to get, within its own limits and its cgroups'.
pub fn available_memory() -> f64 {
    available_under(Path::new("/"))
}

fn available_under(root: &Path) -> f64 {
    let read = |path: &str| read_to_string(root.join(path)).unwrap_or_default();
    let free = number_after(&read("proc/meminfo"), "MemAvailable:").map(|kib| kib * 1024.0);
    let held = number_after(&read("proc/self/status"), "VmRSS:").unwrap_or(0.0) * 1024.0;
    let limits = read("proc/self/limits");
    let own = ["Max address space", "Max data size"].into_iter();
    let own = own.filter_map(|name| Some(USABLE_ADDRESSES * (number_after(&limits, name)? - held)));
    let groups = read("proc/self/cgroup");
    let groups = groups.lines().flat_map(|line| room_in_cgroups(root, line));
    own.chain(groups)
        .fold(free.unwrap_or(FALLBACK_BYTES), f64::min)
        .max(0.0)
}

/// What is left in the group on one line of `/proc/self/cgroup`, and in each group around it.
fn room_in_cgroups(root: &Path, line: &str) -> Vec<f64> {
    let (mount, limit, usage, cache, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        [_, "", group] => (
            "sys/fs/cgroup",
            "memory.max",
            "memory.current",
            "file ",
            group,
        ),
        [_, "memory", group] => (
            "sys/fs/cgroup/memory",
            "memory.limit_in_bytes",
            "memory.usage_in_bytes",
            "total_cache ",
            group,
        ),
        _ => return Vec::new(),
    };
    let room = |group: &Path| {
        let folder = root.join(mount).join(group);
        let read =
            |file: &str, label: &str| number_after(&read_to_string(folder.join(file)).ok()?, label);
        // Cached files make way.
        let used = read(usage, "").unwrap_or(0.0) - read("memory.stat", cache).unwrap_or(0.0);
        Some(read(limit, "")? - used.max(0.0))
    };
    Path::new(group.trim_start_matches('/'))
        .ancestors()
        .filter_map(room)
        .collect()
}

/// The number that follows `label` at the start of a line. There is none for `unlimited` or `max`.
fn number_after(text: &str, label: &str) -> Option<f64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_counts() {
        let root = tempfile::tempdir().unwrap();
        let after = |files: &[(&str, &str)]| {
            for (name, text) in files {
                let path = root.path().join(name);
                std::fs::create_dir_all(path.parent().unwrap()).unwrap();
                std::fs::write(path, text).unwrap();
            }
            available_under(root.path()).round()
        };
        assert_eq!(after(&[]), FALLBACK_BYTES);
        assert_eq!(
            after(&[("proc/meminfo", "MemFree: 1 kB\nMemAvailable:   10 kB\n")]),
            10_240.0
        );
        let limits = "Max data size  unlimited  unlimited  bytes\nMax address space  10024  unlimited  bytes\n";
        assert_eq!(
            after(&[
                ("proc/self/limits", limits),
                ("proc/self/status", "VmRSS:\t1 kB\n")
            ]),
            6_000.0
        );
        let job_on_a_cluster = [
            ("proc/self/cgroup", "4:memory:/old\n0::/job/step\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/job/memory.max", "5000\n"),
            ("sys/fs/cgroup/job/memory.current", "3000\n"),
            (
                "sys/fs/cgroup/job/memory.stat",
                "anon 1000\nfile 2000\nfile_mapped 7\n",
            ),
        ];
        assert_eq!(after(&job_on_a_cluster), 4_000.0);
        // A container sees its own group at the top, whatever its path is said to be.
        assert_eq!(
            after(&[("sys/fs/cgroup/memory/memory.limit_in_bytes", "900\n")]),
            900.0
        );
    }
}
