// A state as the fluxes see it, and its physical flux.

// Beside a face, `velocity.x` is the velocity across it.
struct Primitive {
    mass: PerFluid,
    fraction: PerFluid,
    velocity: Vector,
    pressure: real,
}

struct Cell {
    mass: PerFluid,
    fraction: PerFluid,
    velocity: Vector,
    pressure: real,
    density: real,
    sound_speed: real,
    energy: real,
}

struct Flux {
    conserved: Conserved,
    velocity: real,
    phases: Phases,
}

// Velocities that are far too small to change any pressure count as 0.
fn flushed_to_zero(velocity: Vector) -> Vector {
    var least: real = 1e-30;
    #if SINGLE
        least = 1e-14;
    #endif
    return select(velocity, Vector(0.0), abs(velocity) < Vector(least));
}

fn cell_from_conserved(w: Conserved, compensation: real) -> Cell {
    let state = thermodynamics(w, compensation);
    let rho = density(w.mass);
    var c = sound_speed_frozen(w.mass, state.fraction, state.pressure, rho);
    #if FOUR_EQUATION
        c = sound_speed_relaxed(w.mass, state, rho);
    #endif
    let velocity = flushed_to_zero(w.momentum * (1.0 / rho));
    return Cell(w.mass, state.fraction, velocity, state.pressure, rho, c, w.energy);
}

fn cell_from_primitive(v: Primitive) -> Cell {
    let rho = density(v.mass);
    let c = sound_speed_frozen(v.mass, v.fraction, v.pressure, rho);
    let energy = energy_at_pressure(free_volumes(v.mass, v.fraction), v.pressure) + 0.5 * rho * squared(v.velocity);
    return Cell(v.mass, v.fraction, v.velocity, v.pressure, rho, c, energy);
}

fn conserved(cell: Cell) -> Conserved {
    return Conserved(cell.mass, cell.density * cell.velocity, cell.energy, cell.fraction, 0.0);
}

fn flux_physical(cell: Cell) -> Flux {
    let u = cell.velocity.x;
    var transported = scaled(conserved(cell), u);
    transported.momentum.x += cell.pressure;
    transported.energy = (cell.energy + cell.pressure) * u;
    return Flux(transported, u, Phases());
}

fn phase_flux_physical(cell: Cell) -> Phases {
    return add_scaled_phases(Phases(), phases(cell.mass, cell.fraction, cell.pressure), cell.velocity.x);
}

fn between(low: Flux, high: Flux, theta: real) -> Flux {
    let rest = 1.0 - theta;
    return Flux(
        add_scaled(scaled(low.conserved, rest), high.conserved, theta),
        low.velocity * rest + high.velocity * theta,
        add_scaled_phases(add_scaled_phases(Phases(), low.phases, rest), high.phases, theta),
    );
}

fn wave_speeds(cell: Cell) -> Vector {
    return abs(cell.velocity) + cell.sound_speed;
}
