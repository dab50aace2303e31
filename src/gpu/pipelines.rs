//! The kernels that a problem needs, compiled.

use super::device::{Access, Access::*, Device, Pipeline};
use super::shaders::Shaders;
use super::slab::Slab;
use crate::error::Result;
use crate::solver::grid::GHOSTS;

pub(super) struct Pipelines {
    /// The whole stage, or its three parts.
    pub stage: Vec<Pipeline>,
    /// Each with the ghosts that it covers.
    pub contours: Vec<(usize, Pipeline)>,
    pub drive: Option<Pipeline>,
    pub boil: Option<Pipeline>,
    pub probe: Option<Pipeline>,
    pub roll: Pipeline,
    pub survey: Pipeline,
    pub tick: Pipeline,
    pub totals: Pipeline,
    pub picture: Pipeline,
}

impl Pipelines {
    /// For slabs with the bindings of `slab`.
    pub fn compile(device: &Device, shaders: &Shaders, slab: &Slab) -> Result<Pipelines> {
        let problem = shaders.problem;
        let with_setting =
            |own: &[Access]| [own, slab.setting.as_ref().map(|_| Read).as_slice()].concat();
        let measure = |name, source: String, own: &[Access]| {
            device.compile(name, &source, &with_setting(own))
        };
        let optional = |wanted: bool, name, source: &dyn Fn() -> String, bindings: &[Access]| {
            wanted.then(|| device.compile(name, &source(), bindings)).transpose()
        };

        let mut of_stage =
            with_setting(&[Uniform, Read, Read, Uniform, Read, Write, Write, Write, Read]);
        of_stage.extend(slab.surface.iter().map(|_| Write));
        let contour =
            |ghosts| Ok((ghosts, device.compile("contour", &shaders.contour(ghosts), &of_stage)?));
        let contours = slab.surface.iter().flat_map(|_| [GHOSTS, 1]).map(contour);
        let contours = contours.collect::<Result<_>>()?;
        of_stage.extend(shaders.band().is_in_parts().then_some(Write));
        let stage = |source: String| device.compile("stage", &source, &of_stage);

        let (boils, driven) = (problem.effects.boiling.is_some(), problem.is_driven);
        let samples = !problem.probes.is_empty() || !problem.walls().is_empty();
        let of_drive = [Uniform, Read, Read, Read, Write, Write];
        let of_probe = [Uniform, Read, Read, Read, Read, Write];
        let of_boil = [Uniform, Read, Write, Write, Write];
        let of_survey = [Uniform, Read, Read, Write, Uniform, Write, Write];
        let of_tick = &[Write, Read, Write, Write, Read][..4 + usize::from(driven)];
        Ok(Pipelines {
            stage: shaders.stage().into_iter().map(stage).collect::<Result<_>>()?,
            contours,
            drive: optional(driven, "drive", &|| shaders.drive(), &of_drive)?,
            boil: optional(boils, "boil", &|| shaders.boil(), &of_boil)?,
            probe: optional(samples, "probe", &|| shaders.probe(), &of_probe)?,
            roll: device.compile("roll", &shaders.roll(), &[Uniform, Uniform, Write, Write])?,
            survey: measure("survey", shaders.survey(), &of_survey)?,
            tick: device.compile("tick", &shaders.tick(), of_tick)?,
            totals: measure("totals", shaders.totals(), &[Uniform, Read, Read, Write])?,
            picture: measure("picture", shaders.picture(), &[Uniform, Read, Read, Write, Read])?,
        })
    }
}
