//! The `shockdrop` command.

fn main() -> std::process::ExitCode {
    // Mesa's device-ordering layer complains on stderr when there is no desktop to ask.
    #[cfg(target_os = "linux")]
    if std::env::var_os("XDG_RUNTIME_DIR").is_none()
        && std::env::var_os("MESA_VK_DEVICE_SELECT").is_none()
    {
        // SAFETY: no other thread exists yet.
        #[expect(unsafe_code)]
        unsafe {
            std::env::set_var("NODEVICE_SELECT", "1");
        }
    }
    shockdrop::command_line()
}
