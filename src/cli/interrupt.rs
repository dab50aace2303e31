//! Requests to stop. The first asks for a checkpoint; a second Ctrl-C ends the process at once.

use crate::peers::stop;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

pub(super) const STATUS: u8 = 130;

/// Tools like `timeout` send one signal twice, to a process and to its group. No two key presses are so close.
const DUPLICATE_SIGNAL: Duration = Duration::from_millis(20);

static FIRST_PRESS: OnceLock<Instant> = OnceLock::new();

/// Takes note of a key press, and tells whether it is a second one.
fn press() -> bool {
    stop::ask();
    let now = Instant::now();
    now.duration_since(*FIRST_PRESS.get_or_init(|| now)) > DUPLICATE_SIGNAL
}

/// Starts listening for Ctrl-C, SIGTERM, the closing of the terminal, and SIGUSR1, which `mpirun`
/// passes on without killing its ranks a moment later.
#[cfg(unix)]
pub(super) fn listen() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGUSR1};

    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    #[expect(unsafe_code)]
    let under_nohup = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGHUP, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    };
    let wanted = [SIGINT, SIGTERM, SIGUSR1].into_iter().chain((!under_nohup).then_some(SIGHUP));
    let mut signals = signal_hook::iterator::Signals::new(wanted)?;
    let listener = move || {
        for signal in &mut signals {
            stop::ask();
            if signal == SIGINT && press() {
                // Without exit handlers, in which a driver that hangs could hold the process.
                signal_hook::low_level::exit(STATUS.into());
            }
        }
    };
    std::thread::Builder::new().spawn(listener).map(drop)
}

/// Starts listening for Ctrl-C, Ctrl-Break and the closing of the console.
#[cfg(windows)]
#[expect(unsafe_code)]
pub(super) fn listen() -> std::io::Result<()> {
    use windows_sys::Win32::System::Console::{
        CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler,
    };
    use windows_sys::Win32::System::Threading::{GetCurrentProcess, TerminateProcess};

    /// Windows calls this on a thread of its own.
    extern "system" fn on_event(event: u32) -> windows_sys::core::BOOL {
        if event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT {
            // The process is ended when this returns, or after five seconds. The run exits first.
            stop::ask();
            loop {
                std::thread::park();
            }
        }
        if press() {
            // SAFETY: a process may always end itself. This way a driver that hangs cannot hold it.
            unsafe { TerminateProcess(GetCurrentProcess(), STATUS.into()) };
        }
        1
    }

    // SAFETY: the handler has the signature that Windows expects, and is never unloaded.
    match unsafe { SetConsoleCtrlHandler(Some(on_event), 1) } {
        0 => Err(std::io::Error::last_os_error()),
        _ => Ok(()),
    }
}
