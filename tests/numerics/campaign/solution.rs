//! Random solutions, as formulas in coordinates of unit size.

use fastrand::Rng;

use crate::quadrature::Features;
use crate::setup::{between, magnitude};

/// What a solution is drawn for.
pub struct Stage {
    /// The text of each coordinate, scaled to the patch of unit size.
    pub space: Vec<String>,
    /// The text of time, scaled to `[0, 1]`.
    pub time: String,
    /// A point of the domain in those coordinates, on its boundary at times.
    pub spot: [f64; 3],
    /// The duration over the time that heat needs to cross the domain.
    pub fourier: f64,
}

/// A formula, with its features in the coordinates of the stage.
pub type Term = (String, Features);

/// Each kind of term, with its name.
type Kind = (&'static str, fn(&Stage, &mut Rng) -> Term);

pub const KINDS: [Kind; 8] = [
    ("gentle", Stage::gentle),
    ("wave", Stage::wave),
    ("peak", Stage::peak),
    ("front", Stage::front),
    ("decay", Stage::decay),
    ("pulse", Stage::pulse),
    ("rough in time", Stage::rough_in_time),
    ("rough in space", Stage::rough_in_space),
];

fn term(text: String, length: f64, duration: f64) -> Term {
    (text, Features { length: length.min(0.5), duration: duration.min(0.5) })
}

impl Stage {
    /// A size down to what a fine quadrature can still afford in this dimension.
    pub fn size(&self, rng: &mut Rng) -> f64 {
        magnitude(rng, [0.01, 0.05, 0.2][self.space.len() - 1], 0.5)
    }

    /// The signed distance from a random plane through the spot.
    pub fn distance(&self, rng: &mut Rng) -> String {
        let normal: Vec<f64> = self.space.iter().map(|_| between(rng, -1.0, 1.0)).collect();
        let length = normal.iter().fold(0.0, |sum, n| n.hypot(sum));
        let along =
            |i: usize| format!("{}*({} - {})", normal[i] / length, self.space[i], self.spot[i]);
        format!("({})", (0..normal.len()).map(along).collect::<Vec<_>>().join(" + "))
    }

    fn gentle(&self, rng: &mut Rng) -> Term {
        let (a, b, t) = (self.distance(rng), self.distance(rng), &self.time);
        let rate = between(rng, -2.0, 2.0);
        term(format!("({} + {a} + {a}*{b}^2)*exp({rate}*{t} + {b}/2)", rng.f64()), 0.5, 0.5)
    }

    fn wave(&self, rng: &mut Rng) -> Term {
        let (s, t, length, duration) =
            (self.distance(rng), &self.time, self.size(rng), self.size(rng));
        let (a, b) = (format!("2*{s}/{length} + {}", 6.0 * rng.f64()), format!("2*{t}/{duration}"));
        let text =
            if rng.bool() { format!("sin({a} - {b})") } else { format!("sin({a})*sin({b})") };
        term(text, length, duration)
    }

    fn peak(&self, rng: &mut Rng) -> Term {
        let (width, duration, when) = (self.size(rng), self.size(rng), between(rng, -0.1, 1.1));
        let since = format!("({} - {})", self.time, when.clamp(0.0, 1.0));
        let drift = if rng.bool() { 0.0 } else { between(rng, -0.5, 0.5) * width / duration };
        let square = |(x, at)| format!("(({x} - {at} - {drift}*{since})/{width})^2");
        let squares: Vec<String> = self.space.iter().zip(self.spot).map(square).collect();
        term(format!("exp(-({} + ({since}/{duration})^2))", squares.join(" + ")), width, duration)
    }

    fn front(&self, rng: &mut Rng) -> Term {
        let (s, width, speed) = (self.distance(rng), self.size(rng), between(rng, -1.0, 1.0));
        let text = format!("tanh(({s} - {speed}*({} - 0.5))/{width})", self.time);
        term(text, width, width / speed.abs())
    }

    /// Needs no source, unless the decay would be too fast to integrate.
    fn decay(&self, rng: &mut Rng) -> Term {
        let (s, length) = (self.distance(rng), self.size(rng));
        let rate = (self.fourier * (2.0 / length).powi(2)).min(2.0 / self.size(rng));
        term(format!("cos(2*{s}/{length})*exp(-{rate}*{})", self.time), length, 2.0 / rate)
    }

    fn pulse(&self, rng: &mut Rng) -> Term {
        let (s, duration, when) = (self.distance(rng), self.size(rng), rng.f64());
        term(format!("cos(2*{s})*exp(-(({} - {when})/{duration})^2)", self.time), 0.5, duration)
    }

    fn rough_in_time(&self, rng: &mut Rng) -> Term {
        let (s, power) = (self.distance(rng), [1.0, 1.5, 2.5][rng.usize(..3)]);
        term(format!("cos(2*{s})*abs({} - {})^{power}", self.time, rng.f64()), 0.5, 0.1)
    }

    fn rough_in_space(&self, rng: &mut Rng) -> Term {
        let (s, power) = (self.distance(rng), [2.0, 2.5, 3.0][rng.usize(..3)]);
        term(format!("max({s}, 0)^{power}*cos({}) + sin({s})", self.time), 0.2, 0.5)
    }

    /// A solution whose data is so simple that the bound loses little.
    pub fn plain(&self, rng: &mut Rng) -> Term {
        let (x, t) = (&self.space[0], &self.time);
        let in_space = [
            "1".to_owned(),
            x.clone(),
            self.bubble(),
            format!("sin(pi*{x})"),
            format!("cos(pi*{x})"),
        ];
        let in_time = ["1".to_owned(), t.clone(), format!("exp({}*{t})", between(rng, -3.0, 3.0))];
        term(format!("{}*{}", in_space[rng.usize(..5)], in_time[rng.usize(..3)]), 0.5, 0.5)
    }

    /// A factor that vanishes on the boundary of the unit box.
    pub fn bubble(&self) -> String {
        self.space.iter().map(|x| format!("4*{x}*(1 - {x})")).collect::<Vec<_>>().join("*")
    }
}
