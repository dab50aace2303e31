//! Every key of a case file. The reader checks names against these, and the schema is made of them.

use crate::case::syntax::key::Kind::{self, *};
use crate::case::syntax::key::{Key, key, required};

const NUMBERS: Kind = List(&Number);
const VECTOR: Kind = Either(&[Number, NUMBERS]);

pub(super) const INTEGRATORS: &[&str] = &["ssp-rk3", "ssp-rk2", "euler"];
pub(super) const MODELS: &[&str] =
    &["fractional", "two-temperature", "five-equation", "four-equation"];
pub(super) const INTERFACES: &[&str] = &["sharp", "diffuse"];
pub(super) const SPACES: &[&str] = &["wcns-is", "first-order"];
pub(super) const LIMITERS: &[&str] = &["lean", "full", "off"];
pub(super) const BOUNDARIES: &[&str] = &[
    "outflow",
    "periodic",
    "wall",
    "fixed",
    "open",
    "axis",
    "no-slip",
    "reservoir",
    "pressure",
    "velocity",
];
pub(super) const GEOMETRIES: &[&str] = &["planar", "axisymmetric", "cylindrical", "spherical"];
pub(super) const DIRECTIONS: &[&str] = &["+x", "-x", "+y", "-y", "+z", "-z", "x", "y", "z"];
pub(super) const AXES: &[&str] = &["x", "y", "z"];
pub(super) const PRECISIONS: &[&str] = &["f64", "f32"];
pub(super) const SIDES: &[&str] = &["left", "right", "bottom", "top", "back", "front"];
pub(super) const PROFILES: &[&str] = &["radial", "x", "y", "z", "axisymmetric", "planar"];
pub(super) const FITS: &[&str] = &["paper", "real"];
pub(super) const EXPLOSIVES: &[&str] = &["tnt"];
pub(super) const FORMATS: &[&str] = &["npz", "vti", "vtr", "csv"];
pub(super) const SCALES: &[&str] = &["linear", "log"];
pub(super) const COLORS: &[&str] = &["viridis", "inferno", "turbo", "blue-red", "gray"];

pub(super) const CASE: &[Key] = &[
    key("title", Text, "What the case is about."),
    key("constants", Named(&Number), "Names for use in expressions."),
    required("grid", Table(GRID), "The domain and its cells."),
    required("time", Table(TIME), "The time span and the step."),
    key("scheme", Table(SCHEME), "The variant of the method."),
    key("physics", Table(PHYSICS), "What acts beside pressure; all is off by default."),
    key("boundary", Table(BOUNDARY), "What lies beyond each side."),
    key(
        "fluid",
        Named(&Table(FLUID)),
        "Fluids that are not built in, or changes to those that are.",
    ),
    required(
        "region",
        List(&Table(REGION)),
        "The initial state: the first covers everything, later ones paint over it.",
    ),
    key("body", List(&Table(BODY)), "Solid bodies, at rest; not in 3D."),
    key("output", Table(OUTPUT), "What is written, and when."),
];

pub(super) const GRID: &[Key] = &[
    required("x", NUMBERS, "The left and right ends in metres, like [0.0, 1.0]."),
    key("y", NUMBERS, "The bottom and top ends in metres; leave it out for 1D."),
    key("z", NUMBERS, "The back and front ends in metres; leave it out for 2D."),
    required(
        "cells",
        VECTOR,
        "The number of cells, like [512, 320], 500 in 1D or [128, 64, 64] in 3D; with `fine`, those across the fine part.",
    ),
    key("fine", Table(FINE), "The part that has the finest cells. Beyond it they widen."),
    key(
        "growth",
        Number,
        "How much wider each cell is than the last; 1.03 by default, 1.2 at most.",
    ),
    key("widest", Number, "The greatest width of a cell, in metres; unlimited by default."),
    key("follow", Text, "A fluid whose centre of mass the grid travels with, along x."),
    key(
        "geometry",
        Word(GEOMETRIES),
        "Axisymmetric in 2D, with y the radius; cylindrical or spherical in 1D, with x the radius.",
    ),
];

pub(super) const FINE: &[Key] = &[
    key("x", NUMBERS, "From and to, in metres; without it the cells are equal along x."),
    key("y", NUMBERS, "From and to, in metres; without it the cells are equal along y."),
    key("z", NUMBERS, "From and to, in metres; without it the cells are equal along z."),
];

pub(super) const PHYSICS: &[Key] = &[
    key("gravity", VECTOR, "In m/s² along each axis, like [0, -9.81]."),
    key("surface_tension", Number, "In N/m, between the liquid and all gases."),
    key("viscosity", Flag, "Whether the fluids are viscous."),
    key("conduction", Flag, "Whether they conduct heat."),
    key("vapour", Text, "The gas that the liquid boils into, like \"steam\"."),
    key("tensile_strength", Number, "In Pa: the liquid holds down to minus this, then breaks."),
];

pub(super) const TIME: &[Key] = &[
    key(
        "start",
        Number,
        "The start time in seconds; by default 0, or that of a run that a region starts from.",
    ),
    required("end", Number, "The end time in seconds."),
    key(
        "cfl",
        Number,
        "A CFL number. Without it the step is the longest that is stable and accurate.",
    ),
    key("dt", Number, "A fixed step in seconds, in place of cfl."),
    key("integrator", Word(INTEGRATORS), "The time integrator."),
];

pub(super) const SCHEME: &[Key] = &[
    key("model", Word(MODELS), "The equations; 3D has \"fractional\" and \"two-temperature\"."),
    key(
        "interface",
        Word(INTERFACES),
        "Whether the liquid's surface is kept sharp; by default with two temperatures, gravity, surface tension or a tensile strength.",
    ),
    key(
        "as_published",
        Flag,
        "The paper's weights, floors and interpolation limiter, and by default no carbuncle fix.",
    ),
    key("space", Word(SPACES), "Fifth-order WCNS-IS, or first-order HLLC."),
    key("limiters", Word(LIMITERS), "The positivity limiters."),
    key("blending", Flag, "Whether the flux drops to the midpoint flux at shocks."),
    key(
        "carbuncle_fix",
        Flag,
        "Whether to damp the false spike on strong shocks that lie along the grid.",
    ),
    key("trace", Number, "The least volume fraction of each fluid at the start; 1e-8 by default."),
];

pub(super) const BOUNDARY: &[Key] = &[
    key("left", Word(BOUNDARIES), "The low end of x."),
    key("right", Word(BOUNDARIES), "The high end of x."),
    key("bottom", Word(BOUNDARIES), "The low end of y."),
    key("top", Word(BOUNDARIES), "The high end of y."),
    key("back", Word(BOUNDARIES), "The low end of z."),
    key("front", Word(BOUNDARIES), "The high end of z."),
];

pub(super) const FLUID: &[Key] = &[
    key(
        "fit",
        Word(FITS),
        "For water: the paper's constants, which are the default, or real water's.",
    ),
    key("gamma", Number, "The ratio of specific heats, above 1. Or give `sound_speed`."),
    key(
        "sound_speed",
        Number,
        "Of a liquid, in m/s at 101325 Pa and 298 K; with `density` and `cp`.",
    ),
    key("cp", Number, "The specific heat at constant pressure in J/(kg K). Or give `density`."),
    key("density", Number, "In kg/m³ at 101325 Pa and 298 K; with `gamma`, in place of cp."),
    key("p_inf", Number, "The stiffening pressure in Pa: above 0 for a liquid, 0 by default."),
    key("q", Number, "The reference energy in J/kg; 0 by default."),
    key("covolume", Number, "In m³/kg; 0 by default, and with `sound_speed` 0.65/density."),
    key("viscosity", Number, "In Pa s."),
    key("conductivity", Number, "In W/(m K)."),
    key("boiling_point", Number, "For a vapour: in K at 101325 Pa."),
];

const SMOOTH: Key = key("smooth", Number, "Blurs the shape's edge over this many cells.");

/// It is a shape's last key.
const fn without_smooth(shape: &'static [Key]) -> &'static [Key] {
    shape.split_at(shape.len() - 1).0
}

const IN_POLYGON: Key = key(
    "polygon",
    List(&NUMBERS),
    "Its corners, like [[0, 0], [1, 0], [1, 0.2]]; in 3D a prism along z.",
);
const DIRECTION: Key = key("direction", Word(DIRECTIONS), "Where it runs; +x by default.");

pub(super) const BODY: &[Key] = &[
    key("name", Text, "The name in the history's columns; its number by default."),
    key("where", Text, "A condition on x and y."),
    key("circle", Table(without_smooth(CIRCLE)), "A disc."),
    key(
        "sphere",
        Table(without_smooth(CIRCLE)),
        "The same as a circle, on a grid where that is a sphere.",
    ),
    key("box", Table(without_smooth(BOX)), "A rectangle."),
    IN_POLYGON,
];

pub(super) const REGION: &[Key] = &[
    key("where", Text, "A condition on x, y, z and t."),
    key("circle", Table(CIRCLE), "A disc; in 3D a sphere."),
    key("sphere", Table(CIRCLE), "The same as a circle, on a grid where that is a sphere."),
    key("box", Table(BOX), "A rectangle; in 3D a box."),
    IN_POLYGON,
    SMOOTH,
    key(
        "from",
        Either(&[Text, Table(FROM)]),
        "A run's folder, or an .npz file like final.npz, in place of a fluid and a state.",
    ),
    key(
        "explosive",
        Word(EXPLOSIVES),
        "A charge that has just burnt, in place of a fluid and a state.",
    ),
    key(
        "fluid",
        Either(&[Text, Named(&Number)]),
        "A fluid's name, or volume fractions like { air = 0.5, sf6 = 0.5 }.",
    ),
    key("pressure", Number, "In Pa. Give two of pressure, temperature and density."),
    key("temperature", Number, "In K."),
    key("density", Number, "Of the mixture, in kg/m³."),
    key("velocity", VECTOR, "In m/s; at rest by default."),
    key("shock", Table(SHOCK), "Fills in the state behind a shock that runs into the state given."),
    key("wave", Table(WAVE), "Adds a simple wave that runs into the state given."),
];

pub(super) const FROM: &[Key] = &[
    required(
        "file",
        Text,
        "The path of the run's folder or the .npz file, from the case file's folder.",
    ),
    key(
        "profile",
        Word(PROFILES),
        "How a file lies on a grid with more axes. For a 1D file: radial or along an axis. For a 2D one: axisymmetric or planar.",
    ),
    key(
        "center",
        NUMBERS,
        "Where the origin of a radial or axisymmetric profile lies, in metres; at the grid's by default.",
    ),
];

pub(super) const WAVE: &[Key] =
    &[required("pressure", Number, "The pressure above the region's own, in Pa."), DIRECTION];

pub(super) const CIRCLE: &[Key] = &[
    required("center", VECTOR, "The centre in metres along each axis, like [0.0, 0.0]."),
    required("radius", Number, "The radius in metres."),
    SMOOTH,
];

const BOUNDS: &str = "From and to, in metres; unbounded by default.";

pub(super) const BOX: &[Key] =
    &[key("x", NUMBERS, BOUNDS), key("y", NUMBERS, BOUNDS), key("z", NUMBERS, BOUNDS), SMOOTH];

pub(super) const SHOCK: &[Key] = &[
    key("pressure", Number, "The pressure behind the shock in Pa."),
    key("mach", Number, "The shock's Mach number, in place of its pressure."),
    DIRECTION,
    key("settled", Flag, "Starts with the scheme's own profile, which leaves almost no stripes."),
];

pub(super) const OUTPUT: &[Key] = &[
    key("every", Number, "An output at each multiple of this many seconds."),
    key("times", NUMBERS, "An output at each of these times."),
    key("every_steps", Number, "An output after every so many steps."),
    key("images", List(&Either(&[Text, Table(IMAGE)])), "The fields to draw at each output."),
    key("fields", List(&Word(FORMATS)), "The formats of the snapshots saved at each output."),
    key("precision", Word(PRECISIONS), "Of the fields in snapshots; f32 halves their size."),
    key("probes", List(&Table(PROBE)), "Points whose state goes into the history."),
    key(
        "lines",
        List(&Table(LINE)),
        "Lines whose surfaces go into the history, and whose fields are saved at each output.",
    ),
    key("drag", Table(DRAG), "Adds a drag coefficient to the history."),
    key("history_steps", Number, "Steps between rows of the history; 20 by default."),
    key("checkpoint_seconds", Number, "Wall-clock seconds between checkpoints; 60 by default."),
];

const FIELD: Key = required("field", Text, "The field's name, like \"pressure\".");
const SCALE: Key = key("scale", Word(SCALES), "Linear or logarithmic.");
const RANGE: Key = key("range", NUMBERS, "The values at the two ends of the scale.");
const COLOR_MAP: Key = key("colors", Word(COLORS), "The colour map.");

pub(super) const IMAGE: &[Key] = &[
    FIELD,
    key("name", Text, "The folder under images/; the field's name by default."),
    SCALE,
    RANGE,
    key("slice", Table(SLICE), "In 3D: the plane to show, like { z = 0 }."),
    key("through", Word(AXES), "In 3D: the axis along which the schlieren or the surface is seen."),
    key("crop", Table(CROP), "The part of the domain to show."),
    COLOR_MAP,
    key("below", Either(&[Text, Table(HALF)]), "Another field for the half below the axis."),
    key("outline", Flag, "Whether to draw the liquid's surface over the field."),
    key(
        "mirror",
        Either(&[Word(SIDES), List(&Word(SIDES))]),
        "A wall, or two that meet, beyond which the mirror image is drawn.",
    ),
    key(
        "up",
        Word(DIRECTIONS),
        "The direction that points up; by default the later of the picture's two axes.",
    ),
];

pub(super) const HALF: &[Key] = &[FIELD, SCALE, RANGE, COLOR_MAP];

pub(super) const CROP: &[Key] = without_smooth(BOX);

const PLANE: &str = "The plane's coordinate in metres. Give one of the three.";

pub(super) const SLICE: &[Key] =
    &[key("x", Number, PLANE), key("y", Number, PLANE), key("z", Number, PLANE)];

pub(super) const PROBE: &[Key] = &[
    required("name", Text, "The name in the history's columns."),
    required("at", VECTOR, "The position in metres along each axis, like [0.02, 0.0]."),
];

pub(super) const LINE: &[Key] = &[
    required("name", Text, "The name of its file, and that in the history's columns."),
    required("from", VECTOR, "Its start in metres, from which distances count."),
    required("to", VECTOR, "Its end in metres."),
];

pub(super) const DRAG: &[Key] = &[
    required("fluid", Text, "The fluid that the body is made of."),
    required("diameter", Number, "The body's width across the stream in metres."),
    required("density", Number, "The stream's density in kg/m³."),
    required("velocity", Number, "The stream's velocity along x in m/s."),
];
