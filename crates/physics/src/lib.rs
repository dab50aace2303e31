//! The scheme at one cell or one face: no grids, threads, files or devices.
//!
//! The method is that of Wong, Angel and Kiris, "A positivity-preserving Eulerian two-phase
//! approach with thermal relaxation for compressible flows with a liquid and gases"
//! (arXiv:2208.04488), "the paper" below. Each file has a twin of the same name in `shaders/physics`.
//!
//! Functions over [`Real`](crate::number::real::Real) are `#[inline(always)]` and use no closures, so that all of them
//! are compiled with the vector instructions of the kernel that calls them.

/// A loop over the fluids, written out so that the arrays that it indexes stay in registers.
#[macro_export]
macro_rules! for_fluids {
    ($mix:expr, $k:ident in $first:literal.. => $body:block) => {
        $crate::for_fluids!($mix, $k, $first, $body, 0 1 2 3 4 5 6 7)
    };
    ($mix:expr, $k:ident, $first:literal, $body:block, $($index:literal)+) => {{
        const { assert!(N <= [$($index),+].len()) };
        $(if const { $index >= $first && $index < N } && $index < $mix.count() {
            let $k: usize = $index;
            $body
        })+
    }};
}

/// An array with `$value` for each fluid `$k`. Places beyond the fluids get it too, and mean nothing.
macro_rules! per_fluid {
    ($mix:expr, |$k:ident| $value:expr) => {{
        let $k = 0;
        let mut values = [$value; N];
        for $k in 1..$mix.room() {
            values[$k] = $value;
        }
        values
    }};
}

/// The sum of `$term` over the fluids `$k`.
macro_rules! sum_fluids {
    ($mix:expr, |$k:ident| $term:expr) => {{
        let $k = 0;
        let mut sum = $term;
        for_fluids!($mix, $k in 1.. => {
            sum = sum + $term;
        });
        sum
    }};
}

/// The `Conserved` that has `$value` in each component, given the same component of each input.
macro_rules! componentwise {
    ($mix:expr, |$($name:ident),+| $value:expr) => {
        Conserved {
            mass: per_fluid!($mix, |k| { $(let $name = $name.mass[k];)+ $value }),
            momentum: [
                { $(let $name = $name.momentum[0];)+ $value },
                { $(let $name = $name.momentum[1];)+ $value },
            ],
            energy: { $(let $name = $name.energy;)+ $value },
            fraction: per_fluid!($mix, |k| { $(let $name = $name.fraction[k];)+ $value }),
            ratio: { $(let $name = $name.ratio;)+ $value },
        }
    };
}

/// The same for `Phases`.
macro_rules! phasewise {
    (|$($name:ident),+| $value:expr) => {
        Phases {
            volume: [
                { $(let $name = $name.volume[0];)+ $value },
                { $(let $name = $name.volume[1];)+ $value },
            ],
            energy: [
                { $(let $name = $name.energy[0];)+ $value },
                { $(let $name = $name.energy[1];)+ $value },
            ],
        }
    };
}

pub mod flux;
pub mod measure;
pub mod model;
pub mod number;
pub mod setting;
pub mod source;
pub mod state;
pub mod update;
