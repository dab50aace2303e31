//! The scheme at one cell or one face: no grids, threads, files or devices.
//!
//! The method is that of Wong, Angel and Kiris, "A positivity-preserving Eulerian two-phase
//! approach with thermal relaxation for compressible flows with a liquid and gases"
//! (arXiv:2208.04488), "the paper" below. Each file outside `model` and `number` has a twin of the same
//! name in `shaders/physics`.
//!
//! `N` is the room for fluids, and `D` the components of a vector: three in 3D, and otherwise two.
//!
//! Functions over [`Real`](crate::number::real::Real) are `#[inline(always)]` and use no closures, so that all of them
//! are compiled with the vector instructions of the kernel that calls them. Macros take the place of closures.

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

/// The `Vector` that has `$value` for each of the `D` axes `$i`.
#[macro_export]
macro_rules! per_axis {
    (|$i:ident| $value:expr) => {{
        let mut values = [{
            let $i: usize = 0;
            $value
        }; D];
        $crate::for_tangents!($i => {
            values[$i] = $value;
        });
        $crate::pair::Vector(values)
    }};
}

/// A loop over the axes after the first, which at a face are those along it. It is written out too.
#[macro_export]
macro_rules! for_tangents {
    ($t:ident => $body:block) => {{
        {
            let $t: usize = 1;
            $body
        }
        if const { D > 2 } {
            let $t: usize = D - 1;
            $body
        }
    }};
}

/// The `Vector` that has `$value` for each of those. Its first component repeats the second, and means nothing.
#[macro_export]
macro_rules! per_tangent {
    (|$t:ident| $value:expr) => {{
        let mut values = [{
            let $t: usize = 1;
            $value
        }; D];
        if const { D > 2 } {
            let $t: usize = D - 1;
            values[$t] = $value;
        }
        $crate::pair::Vector(values)
    }};
}

/// `$term` for each of those, joined by a function of two arguments.
macro_rules! join_tangents {
    ($join:expr, |$t:ident| $term:expr) => {{
        let terms = per_tangent!(|$t| $term);
        if const { D > 2 } { $join(terms[1], terms[D - 1]) } else { terms[1] }
    }};
}

/// The sum of `$term` over those.
macro_rules! sum_tangents {
    (|$t:ident| $term:expr) => {
        join_tangents!(std::ops::Add::add, |$t| $term)
    };
}

/// The sum of `$term` over the axes `$i`.
macro_rules! sum_axes {
    (|$i:ident| $term:expr) => {{
        let terms = per_axis!(|$i| $term);
        terms[0] + sum_tangents!(|t| terms[t])
    }};
}

/// The `Sides` that has `$value` on each side, given the same side of each input.
#[macro_export]
macro_rules! per_side {
    (|$($name:ident),+| $value:expr) => {
        $crate::pair::Sides {
            left: { $(let $name = $name.left;)+ $value },
            right: { $(let $name = $name.right;)+ $value },
        }
    };
}

/// The same for `ByPhase`.
macro_rules! per_phase {
    (|$($name:ident),+| $value:expr) => {
        $crate::pair::ByPhase {
            liquid: { $(let $name = $name.liquid;)+ $value },
            gas: { $(let $name = $name.gas;)+ $value },
        }
    };
}

/// The `Conserved` that has `$value` in each component, given the same component of each input.
macro_rules! componentwise {
    ($mix:expr, |$($name:ident),+| $value:expr) => {
        Conserved {
            mass: per_fluid!($mix, |k| { $(let $name = $name.mass[k];)+ $value }),
            momentum: per_axis!(|i| { $(let $name = $name.momentum[i];)+ $value }),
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
            volume: { $(let $name = $name.volume;)+ per_phase!(|$($name),+| $value) },
            energy: { $(let $name = $name.energy;)+ per_phase!(|$($name),+| $value) },
        }
    };
}

pub mod flux;
pub mod geometry;
pub mod measure;
pub mod model;
pub mod number;
pub mod pair;
pub mod source;
pub mod state;
pub mod update;
