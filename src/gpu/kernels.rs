//! The kernels that a problem needs, compiled.

use super::device::Device;
use super::pipeline::{Access, Access::*, Pipeline};
use super::shaders::Shaders;
use super::slab::Slab;
use crate::error::Result;
use crate::solver::grid::GHOSTS;

pub(super) struct Kernels {
    /// Those of a stage, in their order.
    pub stage: Vec<Pipeline>,
    /// Each with the ghosts that it covers.
    pub curvatures: Vec<(usize, Pipeline)>,
    pub timed_boundary: Option<Pipeline>,
    pub change_phase: Option<Pipeline>,
    pub probe: Option<Pipeline>,
    pub mark_active: Pipeline,
    pub maxima: Pipeline,
    pub next_step: Pipeline,
    pub integrals: Pipeline,
    pub picture: Option<Pipeline>,
}

impl Kernels {
    /// For slabs with the bindings of `slab`.
    pub fn compile(device: &Device, shaders: &Shaders, slab: &Slab) -> Result<Kernels> {
        let problem = shaders.problem;
        let with_geometry =
            |own: &[Access]| [own, slab.geometry.as_ref().map(|_| Read).as_slice()].concat();
        let measure = |name, source: Result<String>, own: &[Access]| {
            device.compile(name, &source?, &with_geometry(own))
        };
        let optional =
            |wanted: bool, name, source: &dyn Fn() -> Result<String>, bindings: &[Access]| {
                wanted.then(|| device.compile(name, &source()?, bindings)).transpose()
            };

        let mut of_stage =
            with_geometry(&[Uniform, Read, Read, Uniform, Read, Write, Write, Write, Read]);
        of_stage.extend(slab.surface.iter().map(|_| Write));
        let compile = |ghosts| {
            Ok((ghosts, device.compile("curvatures", &shaders.curvatures(ghosts)?, &of_stage)?))
        };
        let curvatures = slab.surface.iter().flat_map(|_| [GHOSTS, 1]).map(compile);
        let curvatures = curvatures.collect::<Result<_>>()?;
        of_stage.extend(vec![Write; shaders.tile().scratch_buffers()]);
        let stage = |(name, source): (_, String)| device.compile(name, &source, &of_stage);

        let (changes_phase, timed) = (problem.effects.change_phase(), problem.has_timed_boundary);
        let samples = !problem.probes.is_empty() || !problem.measured_cells().is_empty();
        let of_boundary = [Uniform, Read, Read, Read, Write, Write];
        let of_probe = [Uniform, Read, Read, Read, Read, Write];
        let of_phase_change = [Uniform, Read, Write, Write, Write];
        let of_maxima = [Uniform, Read, Read, Write, Uniform, Write, Write];
        let of_next_step = &[Write, Read, Write, Write, Read][..4 + usize::from(timed)];
        Ok(Kernels {
            stage: shaders.stage()?.into_iter().map(stage).collect::<Result<_>>()?,
            curvatures,
            timed_boundary: optional(
                timed,
                "timed_boundary",
                &|| shaders.timed_boundary(),
                &of_boundary,
            )?,
            change_phase: optional(
                changes_phase,
                "change_phase",
                &|| shaders.change_phase(),
                &of_phase_change,
            )?,
            probe: optional(samples, "probe", &|| shaders.probe(), &of_probe)?,
            mark_active: device.compile(
                "mark_active",
                &shaders.mark_active()?,
                &[Uniform, Uniform, Write, Write],
            )?,
            maxima: measure("maxima", shaders.maxima(), &of_maxima)?,
            next_step: device.compile("next_step", &shaders.next_step()?, of_next_step)?,
            integrals: measure("integrals", shaders.integrals(), &[Uniform, Read, Read, Write])?,
            picture: optional(
                problem.grid.dimensions < 3,
                "picture",
                &|| shaders.picture(),
                &with_geometry(&[Uniform, Read, Read, Write, Read]),
            )?,
        })
    }
}
