//! Macros that compile the generic loops for one instruction set, precision and number of fluids. `D` is in scope.

/// Implements a trait's methods by those of the same name in `Rows`, with the vector instructions on.
macro_rules! instance {
    ($name:ident: $trait:ident for $rows:ty, $least:literal {
        $(fn $method:ident($($argument:ident: $type:ty),+) $(-> $result:ty)?;)+
    }) => {
        mod $name {
            use super::*;

            pub struct Instance($rows);

            /// With the length of its scratch rows.
            pub fn new(simd: S, problem: &Specification) -> (Box<dyn $trait<T>>, usize) {
                (Box::new(Instance(Rows::new(simd, problem))), <$rows>::ROW_LENGTH)
            }

            impl $trait<T> for Instance {$(
                fn $method(&self, $($argument: $type),+) $(-> $result)? {
                    self.0.simd.vectorize(
                        #[inline(always)]
                        || self.0.with_at_least($least).$method($($argument),+),
                    )
                }
            )+}
        }
    };
}

macro_rules! flow_kernels {
    ($name:ident, $least:literal..=$most:literal, $scheme:expr) => {
        instance!($name: FlowKernels for Rows<S, $most, D, $scheme>, $least {
            fn fluxes(faces: Faces<T>, fluxes: &mut [T], upcoming: [&[T]; 3]);
            fn update(stage: Stage, update: Update<T>) -> (Blocks, Option<usize>);
        });
    };
}

macro_rules! curvature_kernel {
    ($name:ident) => {
        instance!($name: CurvatureKernel for Rows<S, MAX_FLUIDS, D, ANY>, 1 {
            fn curvatures(patches: &Patches<T>, curvatures: &mut [T]);
        });
    };
}

macro_rules! cell_kernels {
    ($name:ident, $least:literal..=$most:literal) => {
        instance!($name: CellKernels for Rows<S, $most, D, ANY>, $least {
            fn assemble(base: Line<T>, increment: Option<&[T]>, columns: Columns, to: &mut [T]);
            fn relax(conserved: &[T], columns: Columns, cells: &mut [T]);
            fn maxima(line: Line<T>, geometry: LineGeometry<T>) -> Maxima;
            fn integrals(line: Line<T>, geometry: LineGeometry<T>, integrals: &mut [f64]);
            fn modify_stencil(faces: &Faces<T>, geometry: &StencilGeometry<T>, rows: &mut [T]);
            fn levels(cells: &[T], kinds: Option<&[T]>, columns: Columns, levels: &mut [T]);
            fn subtract_laplace_pressure(
                faces: &Faces<T>, curvatures: &CurvatureRows<T>, rows: &mut [T], terms: &mut [T]
            );
            fn diffuse(
                faces: &Faces<T>, metrics: Sides<Metrics<T>>, along: Tangents<Metrics<T>>,
                fluxes: &mut [T], terms: &mut [T]
            );
            fn change_phase(
                columns: Columns, pitch: usize, base: &mut [T], compensation: &mut [T]
            ) -> Blocks;
        });
    };
}
