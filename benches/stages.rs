//! Each stage of the scheme alone, on one thread's widest vectors. An item is one cell or face.

use divan::counter::ItemsCount;
use divan::{Bencher, black_box};
use fearless_simd::{Level, Simd, dispatch};
use shockdrop_physics::flux::blending::{flux_blended, hcs_share};
use shockdrop_physics::flux::characteristic::characteristic_slopes;
use shockdrop_physics::flux::dissipation::FaceContext;
use shockdrop_physics::flux::face::{flux_from_midpoint, flux_midpoint};
use shockdrop_physics::flux::flux_limiter::limit_flux;
use shockdrop_physics::flux::hllc::flux_hllc;
use shockdrop_physics::flux::interpolation_limiter::limit_interpolation;
use shockdrop_physics::model::fluid::{Equilibrium, Fluid};
use shockdrop_physics::model::scheme::Scheme;
use shockdrop_physics::number::lanes::{Float, Lanes};
use shockdrop_physics::pair::{Sides, Vector};
use shockdrop_physics::state::cell::{cell_from_conserved, conserved};
use shockdrop_physics::state::conserved::{Conserved, Point};
use shockdrop_physics::state::mixture::Mixture;

const FLUIDS: [Fluid; 2] = [Fluid::WATER, Fluid::AIR];
const STAGES: [&str; 7] = [
    "relaxation",
    "characteristic_weno",
    "interpolation_limiter",
    "hllc",
    "blending",
    "flux_limiter",
    "whole_face",
];
const REPEATS: usize = 256;

fn main() {
    divan::main();
}

#[divan::bench(types = [f32, f64], args = STAGES)]
fn stage<T: Float>(bencher: Bencher, name: &str) {
    dispatch!(Level::new(), simd => time::<_, T>(simd, bencher, name));
}

fn time<S: Simd, T: Float>(simd: S, bencher: Bencher, name: &str) {
    let (mix, scheme) = (&Mixture::<2>::new(&FLUIDS, &Default::default()), Scheme::STANDARD);
    let cells = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0].map(|x: f64| {
        let water = 0.5 + 0.2 * x.sin();
        let still = Equilibrium::still(&[water, 1.0 - water], 1e8 * (2.0 + x.cos()), 300.0);
        let state = Equilibrium { velocity: [x * x, x, 0.0], ..still };
        let w =
            Point::from_equilibrium(&FLUIDS, &state).map(|value| Lanes::<S, T>::splat(simd, value));
        let momentum = Vector([w.momentum[0], w.momentum[1]]);
        let (mass, fraction) = ([w.mass[0], w.mass[1]], [w.fraction[0], w.fraction[1]]);
        cell_from_conserved(
            mix,
            scheme,
            &Conserved { mass, momentum, energy: w.energy, fraction, ratio: w.ratio },
            Lanes::splat(simd, 0.0),
        )
    });
    let (slopes, flux) =
        (characteristic_slopes(mix, scheme, &cells), flux_hllc(mix, scheme, &cells[2], &cells[3]));
    let (state, courant) = (conserved(&cells[2]), Lanes::splat(simd, 2e-4));

    let bencher = bencher.counter(ItemsCount::new(REPEATS * Lanes::<S, T>::COUNT));
    macro_rules! repeat {
        (|$input:ident| $work:expr) => {
            bencher.bench_local(|| {
                simd.vectorize(
                    #[inline(always)]
                    || {
                        for _ in 0..REPEATS {
                            let $input = black_box(&$input);
                            black_box($work);
                        }
                    },
                )
            })
        };
    }
    match name {
        "relaxation" => repeat!(|state| cell_from_conserved(mix, scheme, state, courant)),
        "characteristic_weno" => repeat!(|cells| characteristic_slopes(mix, scheme, cells)),
        "interpolation_limiter" => repeat!(|cells| [
            limit_interpolation(mix, scheme, &cells[2], &slopes.left),
            limit_interpolation(mix, scheme, &cells[3], &slopes.right)
        ]),
        "hllc" => repeat!(|cells| flux_hllc(mix, scheme, &cells[2], &cells[3])),
        "blending" => repeat!(|cells| flux_blended(mix, scheme, cells, &flux, hcs_share(cells))),
        "flux_limiter" => {
            repeat!(|cells| limit_flux(
                mix,
                scheme,
                &cells[2],
                &cells[3],
                &flux,
                Sides::splat(courant)
            ))
        }
        _ => repeat!(|cells| {
            let transverse =
                Vector::splat(Sides { left: [cells[1], cells[3]], right: [cells[2], cells[4]] });
            let context = FaceContext::plain(cells[0].density);
            let midpoint = flux_midpoint(mix, scheme, cells, &transverse, &context);
            flux_from_midpoint(mix, scheme, cells, &midpoint, Sides::splat(courant))
        }),
    }
}
