//! The switches of a case, the combinations that must be refused, and the flow that each one runs.

/// Each switch and its values.
pub const SWITCHES: [(&str, &[&str]); 13] = [
    (
        "geometry",
        &["planar 1D", "planar 2D", "axisymmetric", "cylindrical", "spherical", "planar 3D"],
    ),
    ("model", &["fractional", "two-temperature", "five-equation", "four-equation"]),
    ("interface", &["diffuse", "sharp"]),
    ("gravity", OFF_OR_ON),
    ("surface_tension", OFF_OR_ON),
    ("viscosity", OFF_OR_ON),
    ("conduction", OFF_OR_ON),
    ("vapour", OFF_OR_ON),
    ("tensile_strength", OFF_OR_ON),
    ("covolume", OFF_OR_ON),
    ("body", OFF_OR_ON),
    ("fine", OFF_OR_ON),
    ("side", SIDES),
];
const SIDES: &[&str] = &[
    "outflow",
    "periodic",
    "wall",
    "fixed",
    "open",
    "axis",
    "no-slip",
    TIMED,
    "reservoir",
    "pressure",
    "velocity",
];
const OFF_OR_ON: &[&str] = &["off", "on"];
/// A fixed side whose state depends on t.
pub const TIMED: &str = "fixed in t";

pub const STEPS: u64 = 3;
/// Fixed, so that an effect cannot change the result merely by limiting the step.
const DT: f64 = 5e-6;

/// For each of the [`SWITCHES`], the index of its value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Combination(pub [usize; SWITCHES.len()]);

impl std::fmt::Debug for Combination {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_map().entries(SWITCHES.map(|(switch, _)| (switch, self.value(switch)))).finish()
    }
}

impl Combination {
    pub fn all() -> impl Iterator<Item = Combination> {
        let sizes = SWITCHES.map(|(_, values)| values.len());
        (0..sizes.iter().product()).map(move |mut rest: usize| {
            Combination(sizes.map(|size| {
                let index = rest % size;
                rest /= size;
                index
            }))
        })
    }

    pub fn value(self, switch: &str) -> &'static str {
        let position = SWITCHES.iter().position(|(name, _)| *name == switch).unwrap();
        SWITCHES[position].1[self.0[position]]
    }

    fn has(self, switch: &str) -> bool {
        self.value(switch) == "on"
    }

    pub fn is_2d(self) -> bool {
        matches!(self.value("geometry"), "planar 2D" | "axisymmetric")
    }

    pub fn is_3d(self) -> bool {
        self.value("geometry") == "planar 3D"
    }

    fn is_planar(self) -> bool {
        self.value("geometry").starts_with("planar")
    }

    /// The keys that `docs/case-file.md` forbids here. An error must show the line of one of them.
    pub fn forbidden_keys(self) -> Vec<&'static str> {
        let [model, side] = ["model", "side"].map(|switch| self.value(switch));
        let sharp = self.value("interface") == "sharp";
        let relaxes = matches!(model, "fractional" | "two-temperature");
        let x_is_radius = !self.is_planar() && !self.is_2d();
        let rules = [
            ("interface", sharp && !relaxes),
            ("model", self.is_3d() && !relaxes),
            ("[[body]]", self.is_3d() && self.has("body")),
            ("gravity", self.has("gravity") && x_is_radius),
            ("surface_tension", self.has("surface_tension") && !sharp),
            ("vapour", self.has("vapour") && !relaxes),
            ("tensile_strength", self.has("tensile_strength") && !relaxes),
            ("left", side == "no-slip" && !self.has("viscosity")),
            ("right", side == "periodic" && x_is_radius),
            (if self.is_2d() { "bottom" } else { "left" }, side == "axis" && self.is_planar()),
        ];
        rules.into_iter().filter(|(_, broken)| *broken).map(|(key, _)| key).collect()
    }

    pub fn is_allowed(self) -> bool {
        self.forbidden_keys().is_empty()
    }

    /// The kinds of the sides: left and right, then bottom and top, then back and front.
    fn sides(self) -> Vec<&'static str> {
        let side = self.value("side");
        let kind = if side == TIMED { "fixed" } else { side };
        // These cost many times what the grid does, so in 2D only one side gets them.
        let costly = matches!(side, "open" | TIMED | "reservoir" | "pressure" | "velocity");
        match (self.value("geometry"), side) {
            ("planar 3D", "axis") => vec!["axis"],
            ("planar 3D", _) if costly => vec!["wall", "wall", "wall", "wall", "wall", kind],
            ("planar 3D", _) => vec![kind; 6],
            (_, "axis") if self.is_2d() => vec!["wall", "wall", "axis", "wall"],
            (_, "axis") => vec!["axis", "wall"],
            ("planar 2D", _) if costly => vec![kind, "wall", "wall", "wall"],
            ("axisymmetric", _) if costly => vec!["wall", "wall", "axis", kind],
            ("axisymmetric", "periodic") => vec![kind, kind, "axis", "wall"],
            ("cylindrical" | "spherical", "open" | "periodic") => vec!["axis", kind],
            _ => vec![kind; if self.is_2d() { 4 } else { 2 }],
        }
    }

    fn grid_and_boundary(self) -> String {
        let (geometry, sides) = (self.value("geometry").split(' ').next().unwrap(), self.sides());
        // The last axis is a curved grid's radius.
        let last = if sides.contains(&"axis") { "[0, 1]" } else { "[0.125, 1.125]" };
        let fine = |along_y| format!("fine = {{ x = [0.25, 0.5]{along_y} }}\ngrowth = 1.2");
        let cube = format!("x = [0, 1]\ny = [0, 1]\nz = {last}");
        let grid = match (self.is_2d(), self.has("fine")) {
            (_, false) if self.is_3d() => format!("{cube}\ncells = [6, 4, 5]"),
            (_, true) if self.is_3d() => {
                format!("{cube}\ncells = [2, 4, 2]\n{}", fine(", z = [0.5, 0.75]"))
            }
            (true, false) => format!("x = [0, 1]\ny = {last}\ncells = [9, 7]"),
            (false, false) => format!("x = {last}\ncells = 13"),
            (true, true) => {
                format!("x = [0, 1]\ny = {last}\ncells = [3, 2]\n{}", fine(", y = [0.5, 0.75]"))
            }
            (false, true) => format!("x = {last}\ncells = 5\n{}", fine("")),
        };
        let named = ["left", "right", "bottom", "top", "back", "front"].into_iter().zip(sides);
        let sides: String = named.map(|(name, kind)| format!("{name} = '{kind}'\n")).collect();
        format!("[grid]\ngeometry = '{geometry}'\n{grid}\n[boundary]\n{sides}")
    }

    /// A drop in its vapour, out of equilibrium and in uneven motion. In 2D its surface meets the
    /// body and two sides. Each effect is far stronger than in nature, so that three steps show it.
    pub fn toml(self) -> String {
        let dimensions = 1 + usize::from(self.is_2d()) + 2 * usize::from(self.is_3d());
        let pick = |choices: [&'static str; 3]| choices[dimensions - 1];
        let gravity = if self.is_planar() { "[-1e5, 5e4]" } else { "[-1e5, 0]" };
        let effects = [
            ("gravity", pick(["-1e5", gravity, "[-1e5, 5e4, -7e4]"])),
            ("surface_tension", "5e4"),
            ("viscosity", "true"),
            ("conduction", "true"),
            ("vapour", "'steam'"),
            ("tensile_strength", "2.5e7"),
        ];
        let physics: String = effects
            .iter()
            .filter(|(key, _)| self.has(key))
            .map(|(key, value)| format!("{key} = {value}\n"))
            .collect();
        let slab = "box = { x = [0.7, 0.8] }";
        let body = pick([slab, "circle = { center = [0.6, 0.6], radius = 0.2 }", slab]);
        let body = if self.has("body") { format!("[[body]]\n{body}") } else { String::new() };
        let signal = if self.value("side") == TIMED { " + 5e4*sin(1e5*t)" } else { "" };
        let gas_velocity = pick([
            "'60*x*cos(2*x)'",
            "['60*cos(5*y + x)', '40*y*sin(5*x + y)']",
            "['60*cos(5*z + x)', '40*sin(5*x + y)', '30*z*cos(3*y + z)']",
        ]);
        let liquid_velocity =
            pick(["'9*x'", "['20 - 9*x', '10*y']", "['20 - 9*x', '10*y', '-7*z']"]);
        // Its mixtures are as stiff as water, and this flow would pull them into tension.
        let pressure = if self.value("model") == "five-equation" { 3e7 } else { 1.3e6 };
        let (fit, covolume) = if self.has("covolume") { ("real", 1e-3) } else { ("paper", 0.0) };
        // Only liquid with hardly any gas bears tension.
        let (corner, liquid) =
            (pick(["x", "max(x, y)", "max(x, z)"]), "{ water = 0.9999, steam = 1e-4 }");
        let stretched = match self.has("tensile_strength") {
            true => format!(
                "[[region]]\nwhere = '{corner} < 0.3'\nfluid = {liquid}\npressure = -1e7\ntemperature = 470"
            ),
            false => String::new(),
        };
        let shape = pick([
            "circle = { center = 0.1",
            "circle = { center = [0.2, 0.15]",
            "sphere = { center = [0.2, 0.4, 0.55]",
        ]);
        format!(
            "{}
[time]
end = {:e}
dt = {DT:e}
[scheme]
model = '{}'
interface = '{}'
[physics]
{physics}
[fluid]
water = {{ fit = '{fit}', viscosity = 5e3, conductivity = 1e7 }}
steam = {{ covolume = {covolume}, viscosity = 50, conductivity = 1e5 }}
[[region]]
fluid = {{ water = 0.001, steam = 0.999 }}
pressure = '{pressure:e} + 2e4*cos(2*x){signal}'
temperature = '470 + 9*sin(7*x)'
velocity = {gas_velocity}
[[region]]
{shape}, radius = '0.4 + x/20', smooth = 0.5 }}
fluid = {{ water = 0.98, steam = 0.02 }}
pressure = '{pressure:e} + 2e5'
temperature = 472
velocity = {liquid_velocity}
{stretched}
{body}
",
            self.grid_and_boundary(),
            STEPS as f64 * DT,
            self.value("model"),
            self.value("interface"),
        )
    }
}
