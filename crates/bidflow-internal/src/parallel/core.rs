//! Moves a helper off its caller's core. Linux may wake it there, and in a virtual machine has left it there for over ten
//! milliseconds, which is longer than many solves take.

/// The core that this thread runs on, if the system tells.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub(super) fn present() -> Option<usize> {
    // SAFETY: it takes no argument, and changes nothing.
    unsafe { libc::sched_getcpu() }.try_into().ok()
}

/// If this thread is on that core, moves it to another that it is allowed. It is not bound there.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub(super) fn leave(core: Option<usize>) {
    let Some(core) = core.filter(|&core| present() == Some(core) && core < libc::CPU_SETSIZE as usize) else { return };
    // SAFETY: a set of zeros is valid, each call gets its true size, and `core` lies within it.
    unsafe {
        let (mut allowed, size) = (std::mem::zeroed::<libc::cpu_set_t>(), size_of::<libc::cpu_set_t>());
        if libc::sched_getaffinity(0, size, &mut allowed) == 0 {
            let mut others = allowed;
            libc::CPU_CLR(core, &mut others);
            libc::sched_setaffinity(0, size, &others);
            libc::sched_setaffinity(0, size, &allowed);
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn present() -> Option<usize> {
    None
}

#[cfg(not(target_os = "linux"))]
pub(super) fn leave(_: Option<usize>) {}
