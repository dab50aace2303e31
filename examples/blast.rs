//! Builds a case, steps it, and reads a field: `cargo run --release --example blast`.

use shockdrop::{Case, Error, Options, Simulation};

const BLAST: &str = r#"
[grid]
x = [-1.0, 1.0]
y = [-1.0, 1.0]
cells = [160, 160]

[time]
end = 4e-4

[scheme]
model = "two-temperature"

[[region]]
fluid = "water"
pressure = 101325
temperature = 298

[[region]]
circle = { center = [0, 0], radius = 0.15, smooth = 0.5 }
fluid = "air"
pressure = 1e9
temperature = 3000
"#;

fn main() -> Result<(), Error> {
    let case = Case::from_toml(BLAST)?;
    let mut simulation = Simulation::new(&case, &Options::default())?;
    println!("on {} in {}", simulation.device(), simulation.precision());
    simulation.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));

    for quarter in 1..=4 {
        simulation.advance_to(case.end_time() * f64::from(quarter) / 4.0)?;
        let snapshot = simulation.snapshot()?;
        let [nx, ny] = snapshot.cells();
        let pressure = snapshot.field("pressure")?;
        // The shock is the last cell along the middle row that is well above ambient pressure.
        let row = &pressure[ny / 2 * nx..][..nx];
        let front = row.iter().rposition(|&pressure| pressure > 1e7).unwrap_or(0);
        println!(
            "t = {:3.0} µs: the shock is at x = {:.3} m",
            1e6 * snapshot.time(),
            snapshot.x()[front]
        );
    }
    Ok(())
}
