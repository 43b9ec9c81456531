//! Asking for memory before the work, since an allocation that fails midway ends the process.

use std::fs;
use std::hint::black_box;

use crate::{Error, Result};

/// Less than this is not worth the system calls.
const SMALL: u128 = 64 << 20;

/// Fails unless `bytes` more can be had. `what` needs them, and `advice` says how to need less.
pub fn check_available(what: impl FnOnce() -> String, bytes: u128, advice: &str) -> Result<()> {
    // Reserving touches no page, and meets a cap on the address space as the real allocations would.
    let can_reserve = |bytes: usize| {
        let mut probe = Vec::<u8>::new();
        probe.try_reserve_exact(bytes).is_ok() && black_box(probe).is_empty()
    };
    let fits =
        || container_limit().is_none_or(|limit| bytes <= limit) && bytes.try_into().is_ok_and(can_reserve);
    if bytes < SMALL || fits() {
        return Ok(());
    }
    let gigabytes = bytes as f64 / 1e9;
    Err(Error::invalid(
        what(),
        format!("need about {gigabytes:.1} GB of memory, which is more than can be had; {advice}"),
    ))
}

/// A control group's limit, which refuses no allocation but kills the process that goes over it.
fn container_limit() -> Option<u128> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let own = groups.lines().find_map(|line| line.strip_prefix("0::/")).unwrap_or_default();
    let folder = std::path::Path::new("/sys/fs/cgroup").join(own);
    let files = folder.ancestors().map(|group| group.join("memory.max"));
    let version_1 = "/sys/fs/cgroup/memory/memory.limit_in_bytes".into();
    files.chain([version_1]).filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}
