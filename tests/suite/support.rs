//! What the tests share.

use shockdrop::{Backend, Case, Options, Precision, Simulation, Snapshot};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub backend: Backend,
    pub precision: Precision,
}

pub const CPU: Target = Target { backend: Backend::Cpu, precision: Precision::F64 };

/// The setting with which the paper's tables and the reference data were made.
pub const AS_PUBLISHED: &str = "scheme.as_published=true";

/// Why the adapter cannot run f64, if it cannot. Having no adapter fails the test.
static NO_F64_ON_THE_GPU: LazyLock<Option<String>> = LazyLock::new(|| {
    let options = Options::default().backend(Backend::Gpu).precision(Precision::F64);
    let error = Simulation::new(&Case::shipped("sod").unwrap(), &options).err()?.to_string();
    assert!(error.contains("has no f64"), "{error}");
    Some(error)
});

/// Says that the running test leaves something out, and counts it. Under CI it fails instead.
pub fn skip(what: &str) {
    static SKIPPED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let line = format!("{} skips {what}", std::thread::current().name().unwrap_or("a test"));
    assert!(std::env::var_os("CI").is_none(), "nothing may be skipped under CI, but {line}");
    let mut skipped = SKIPPED.lock().unwrap();
    if skipped.insert(line.clone()) {
        // Written past the test harness, which would hide it.
        let _ = writeln!(std::io::stderr(), "SKIPPED ({} so far): {line}", skipped.len());
    }
}

/// The GPU in f64, or else in f32.
pub fn best_gpu() -> Target {
    let precision = NO_F64_ON_THE_GPU.as_ref().map_or(Precision::F64, |cause| {
        skip(&format!("the GPU in f64: {cause}"));
        Precision::F32
    });
    Target { backend: Backend::Gpu, precision }
}

/// Both back ends in both precisions.
pub fn targets() -> Vec<Target> {
    let all = [Backend::Cpu, Backend::Gpu].map(|backend| {
        [Precision::F64, Precision::F32].map(|precision| Target { backend, precision })
    });
    all.concat()
        .into_iter()
        .filter(|target| target.backend == Backend::Cpu || target.single() || !best_gpu().single())
        .collect()
}

pub fn doubles() -> impl Iterator<Item = Target> {
    targets().into_iter().filter(|target| !target.single())
}

impl Target {
    pub fn single(self) -> bool {
        self.precision == Precision::F32
    }

    /// One value for f64 and another for f32.
    pub fn pick<T>(self, double: T, single: T) -> T {
        if self.single() { single } else { double }
    }

    pub fn start(self, case: &Case) -> Simulation {
        Simulation::new(case, &Options::default().backend(self.backend).precision(self.precision))
            .unwrap()
    }

    pub fn solve(self, case: &Case) -> Snapshot {
        let mut simulation = self.start(case);
        simulation.advance_to(case.end_time()).unwrap();
        simulation.snapshot().unwrap()
    }
}

/// The case on a grid that takes a moment.
pub fn coarse(case: &Case) -> Case {
    let table: toml::Table = case.toml().parse().unwrap();
    if table["grid"].get("z").is_some() {
        return case.with(&["constants.n=2"]).unwrap();
    }
    if table["grid"].get("fine").is_some() {
        let fewer = |count: &toml::Value| (count.as_integer().unwrap() as u64).div_ceil(12);
        let given = &table["grid"]["cells"];
        let cells: Vec<_> = given
            .as_array()
            .map_or_else(|| vec![fewer(given)], |all| all.iter().map(fewer).collect());
        return case.with(&[&format!("grid.cells={cells:?}"), "grid.growth=1.2"]).unwrap();
    }
    let cells = match CPU.start(case).snapshot().unwrap().cells() {
        [_, 1] => "50".into(),
        [nx, ny] => format!("[{}, {}]", nx.div_ceil(12), ny.div_ceil(12)),
    };
    case.with(&[&format!("grid.cells={cells}")]).unwrap()
}

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The relative L1 difference.
pub fn distance(values: &[f64], reference: &[f64]) -> f64 {
    assert_eq!(values.len(), reference.len());
    values.iter().zip(reference).map(|(a, b)| (a - b).abs()).sum::<f64>()
        / reference.iter().map(|b| b.abs()).sum::<f64>()
}

/// The field that differs most in any cell, and that difference over the field's largest value.
pub fn largest_difference(found: &Snapshot, expected: &Snapshot) -> (String, f64) {
    // `total_cmp` puts NaN above all numbers, whereas `max` would drop it.
    let largest = |values: &[f64]| values.iter().map(|v| v.abs()).max_by(f64::total_cmp).unwrap();
    let difference = |name: String| {
        let [found, expected] = [found, expected].map(|end| end.field(&name).unwrap());
        let differences: Vec<_> = found.iter().zip(&expected).map(|(a, b)| a - b).collect();
        (name, (largest(&differences) / largest(&expected).max(f64::MIN_POSITIVE)).abs())
    };
    let names = expected.field_names().into_iter().filter(|name| name != "schlieren");
    names.map(difference).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

#[track_caller]
pub fn assert_near(measured: f64, expected: f64, tolerance: f64) {
    assert!(
        (measured / expected - 1.0).abs() <= tolerance,
        "{measured} is not within {tolerance:e} of {expected}"
    );
}

#[track_caller]
pub fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

pub fn read_csv(path: &Path) -> BTreeMap<String, Vec<f64>> {
    let mut table = csv::Reader::from_path(path).unwrap();
    let names = table.headers().unwrap().clone();
    let rows: Vec<Vec<Option<f64>>> = table.deserialize().map(Result::unwrap).collect();
    names
        .iter()
        .enumerate()
        .map(|(column, name)| {
            (name.into(), rows.iter().map(|row| row[column].unwrap_or(f64::NAN)).collect())
        })
        .collect()
}

/// Each array's shape and values.
pub fn read_npz(path: &Path) -> BTreeMap<String, (Vec<u64>, Vec<f64>)> {
    let mut archive = zip::ZipArchive::new(std::fs::File::open(path).unwrap()).unwrap();
    let count = archive.len();
    let array = |index| {
        let (mut entry, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        entry.read_to_end(&mut bytes).unwrap();
        let array = npyz::NpyFile::new(&bytes[..]).unwrap();
        let name =
            String::from_utf8_lossy(entry.name_raw()).strip_suffix(".npy").unwrap().to_string();
        (name, (array.shape().to_vec(), array.into_vec().unwrap()))
    };
    (0..count).map(array).collect()
}

/// An empty folder to run the command in.
pub struct WorkDir(tempfile::TempDir);

impl WorkDir {
    pub fn new() -> WorkDir {
        WorkDir(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn summary(&self, run: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(&format!("{run}/summary.json"))).unwrap()
    }

    /// The names in a folder, in order.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The command with these arguments, which spaces separate.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_shockdrop"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .env_remove("CLICOLOR_FORCE");
        command
    }

    /// Starts a command that signals reach, and returns once it has written `file`.
    pub fn spawn_until(&self, mut command: Command, file: &str) -> Child {
        #[cfg(unix)]
        reset_signals(&mut command);
        let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let started = Instant::now();
        while !self.path(file).exists() {
            assert!(started.elapsed() < Duration::from_secs(120), "{file} never appeared");
            std::thread::sleep(Duration::from_millis(1));
        }
        child
    }

    /// Runs it, expects the exit status, and returns all that it printed.
    #[track_caller]
    pub fn expect(&self, status: i32, arguments: &str) -> String {
        printed(status, &self.command(arguments).output().unwrap())
    }
}

/// A child would inherit the signals that `nohup` or a shell's background job ignores or blocks.
#[cfg(unix)]
#[expect(unsafe_code)]
fn reset_signals(command: &mut Command) {
    // SAFETY: these calls are allowed between fork and exec, and the set is filled before it is read.
    let reset = || unsafe {
        for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGUSR1] {
            libc::signal(signal, libc::SIG_DFL);
        }
        let mut none = std::mem::zeroed();
        libc::sigemptyset(&mut none);
        libc::sigprocmask(libc::SIG_SETMASK, &none, std::ptr::null_mut());
        Ok(())
    };
    // SAFETY: the closure neither allocates nor locks.
    unsafe { std::os::unix::process::CommandExt::pre_exec(command, reset) };
}

/// The output of a child that should end soon. One that does not is killed, and fails the test.
#[cfg(unix)]
#[track_caller]
pub fn wait_for(mut child: Child) -> Output {
    let started = Instant::now();
    while child.try_wait().unwrap().is_none() {
        if started.elapsed() > Duration::from_secs(120) {
            child.kill().unwrap();
            panic!("it has not ended: {:?}", child.wait_with_output());
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    child.wait_with_output().unwrap()
}

#[cfg(unix)]
pub fn send(signal: &str, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[track_caller]
pub fn printed(status: i32, output: &Output) -> String {
    let text = String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned();
    assert_eq!(output.status.code(), Some(status), "{text}");
    text
}

/// The message with which a case is refused after some settings.
#[track_caller]
pub fn refusal(case: &Case, settings: &[&str]) -> String {
    let error = case.with(settings).expect_err("it was accepted");
    assert_eq!(error.kind(), shockdrop::ErrorKind::Input);
    error.to_string()
}

/// The largest difference of a field from one value.
pub fn largest_error(snapshot: &Snapshot, field: &str, exact: f64) -> f64 {
    let errors = snapshot.field(field).unwrap().into_iter().map(|value| (value - exact).abs());
    errors.max_by(f64::total_cmp).unwrap()
}
