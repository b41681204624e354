//! The solution and the mesh: at one time in any dimension, and over all time in 1+1.

use std::collections::BTreeMap;

use super::View;
use super::canvas::{Drawing, INK, Pen, Point, Rect, distance};
use super::numbers::{Scale, counted, instant, range_of, short};
use super::plot::{CHART, Plot};
use super::recording::{Run, Slab};
use super::scene::{
    Cutaway, Polynomial, Raster, Region, Stage, Surface, cells_at, extent, side_line, trace,
};
use super::style::{self, HEAT_STEPS, OUTLINE, VERMILION, heat, translucent};
use crate::geometry::Side;
use crate::mesh::{AXES, TIME};
use crate::{Error, Result};

const SPACE_TIME: [f64; 2] = [400.0, 320.0];

/// How much a picture may weigh.
#[derive(Clone, Copy)]
pub struct Detail {
    /// The pixels of an image for each of the sheet's.
    pub density: f64,
    /// A mesh of more cells is drawn as an image.
    pub most_polygons: usize,
}

impl Detail {
    pub const PRINT: Self = Self { density: 3.0, most_polygons: 20_000 };
    pub const SCREEN: Self = Self { density: 2.0, most_polygons: 1_000 };
}

/// The solution at one time, before it has a scale.
pub struct Sample<'a> {
    pub time: f64,
    slab: Slab<'a>,
    /// In one dimension, the graph on each cell.
    graphs: Vec<Vec<Point>>,
    /// In two and three.
    surface: Surface,
}

impl Sample<'_> {
    pub fn range(&self) -> [f64; 2] {
        range_of(self.graphs.iter().flatten().map(|point| point[1]).chain(self.surface.range()))
    }
}

/// Draws a run with the same axes at all times.
pub struct Fields<'a> {
    run: &'a Run<'a>,
    view: &'a View,
    detail: Detail,
    extent: [[f64; 2]; 3],
    /// In one dimension, that of space and time.
    stage: Stage,
    cut: Cutaway,
}

impl<'a> Fields<'a> {
    pub fn new(run: &'a Run<'a>, view: &'a View, detail: Detail) -> Self {
        let (extent, dimension) = (extent(run.geometry(), run.times()), run.geometry().dimension());
        let stage = match dimension {
            1 => {
                let (x, t) = (Scale::linear("x", extent[0]), Scale::linear("t", run.times()));
                Stage::flat(Plot::new(x, t, SPACE_TIME, false))
            }
            2 => Stage::plane(extent, 8.0),
            _ => Stage::solid(extent, view),
        };
        let cut =
            if dimension == 3 { Cutaway::new(view.cut, run, extent) } else { Cutaway::default() };
        Self { run, view, detail, extent, stage, cut }
    }

    pub fn sample(&self, time: f64) -> Result<Sample<'a>> {
        let (geometry, slab) = (self.run.geometry(), self.run.slab_at(time)?);
        let (graphs, surface) = match geometry.dimension() {
            1 => (self.graphs(&slab, time), Surface::default()),
            2 => (Vec::new(), Surface::plane(&self.stage, geometry, &slab, time)),
            _ => (Vec::new(), Surface::solid(&self.stage, geometry, &slab, time, &self.cut)),
        };
        Ok(Sample { time, slab, graphs, surface })
    }

    /// The scale for values in a range, with the view's ends in place of its own.
    pub fn scale(&self, found: [f64; 2]) -> Result<Scale> {
        let own = Scale::linear("u", found).range;
        let [min, max] = [0, 1].map(|end| self.view.range[end].unwrap_or(own[end]));
        if min >= max {
            let [from, to] = found.map(|value| short(value, 4));
            return Err(Error::invalid(format!(
                "min must be below max, and the solution goes from {from} to {to}"
            )));
        }
        Ok(Scale::linear("u", [min, max]))
    }

    pub fn solution(&self, sample: &Sample, scale: &Scale) -> Drawing {
        let title = format!("Solution at t = {}", instant(sample.time, self.run.times()));
        if self.dimension() > 1 {
            let mut drawing = self.coloured(&sample.surface, scale);
            self.finish(&mut drawing, Some(sample.time), &title, &extremes(sample.range()));
            return drawing;
        }
        let x = Scale::linear("x", self.extent[0]);
        let mut plot = Plot::new(x, scale.clone().padded(0.05), [CHART[0], 220.0], true);
        let [lo, hi] = plot.y.range;
        let place = |&[x, u]: &Point| plot.at(x, u.clamp(lo, hi));
        let lines = sample.graphs.iter().map(|graph| graph.iter().map(place).collect()).collect();
        plot.drawing.lines(joined(lines), Pen::solid(VERMILION, 1.8));
        plot.drawing.heading(plot.area, &title, &extremes(sample.range()));
        plot.drawing
    }

    pub fn mesh(&self, sample: &Sample) -> Drawing {
        let Sample { time, slab, surface, .. } = sample;
        let title = format!("Mesh at t = {}", instant(*time, self.run.times()));
        let cells = cells_at(slab, *time);
        let note = counted(cells.len(), "cell");
        if self.dimension() == 1 {
            let x = Scale::linear("x", self.extent[0]);
            let y = Scale::whole("level", 0, self.run.levels() - 1);
            let mut plot = Plot::new(x, y, [CHART[0], 220.0], false);
            let brick = |level: usize, region: &Region| {
                let x = |end: f64| self.position(region.patch, region.at([end; AXES]), *time)[0];
                let y = level as f64;
                Rect::between(plot.at(x(0.0), y - 0.5), plot.at(x(1.0), y + 0.5)).corners()
            };
            let bricks = cells.iter().map(|(cell, own)| (cell.level, brick(cell.level, own)));
            let bricks = bricks.collect();
            self.polygons(&mut plot.drawing, bricks);
            plot.drawing.heading(plot.area, &title, &note);
            return plot.drawing;
        }
        let mut drawing = self.stage.drawing.clone();
        if self.dimension() == 2 && cells.len() <= self.detail.most_polygons {
            let outline =
                |own: &Region| own.outline([0, 1], &|at| self.place(own.patch, at, *time));
            self.polygons(
                &mut drawing,
                cells.iter().map(|(cell, own)| (cell.level, outline(own))).collect(),
            );
        } else {
            self.pixels(&mut drawing, surface);
        }
        self.level_bar(&mut drawing);
        self.finish(&mut drawing, Some(*time), &title, &note);
        drawing
    }

    pub fn space_time(&self) -> Result<Drawing> {
        let surface = Surface::space_time(&self.stage, self.run.geometry(), &self.run.slabs);
        let mut drawing = self.coloured(&surface, &self.scale(surface.range())?);
        self.finish(&mut drawing, None, "Solution in space and time", &extremes(surface.range()));
        Ok(drawing)
    }

    pub fn space_time_mesh(&self) -> Drawing {
        let (mut drawing, slabs) = (self.stage.drawing.clone(), &self.run.slabs);
        let count = slabs.iter().map(|slab| slab.mesh.cell_count()).sum();
        if count <= Detail::PRINT.most_polygons {
            let mut outlines = Vec::new();
            for slab in slabs {
                outlines.extend(slab.mesh.cells().map(|cell| {
                    let region = Region { patch: cell.line.patch, bounds: slab.mesh.bounds(cell) };
                    let place =
                        |at: [f64; AXES]| self.place(region.patch, at, slab.time_at(at[TIME]));
                    (cell.level, region.outline([0, TIME], &place))
                }));
            }
            self.polygons(&mut drawing, outlines);
        } else {
            self.pixels(
                &mut drawing,
                &Surface::space_time(&self.stage, self.run.geometry(), slabs),
            );
        }
        self.level_bar(&mut drawing);
        self.finish(&mut drawing, None, "Mesh in space and time", &counted(count, "cell"));
        drawing
    }

    fn dimension(&self) -> usize {
        self.run.geometry().dimension()
    }

    fn position(&self, patch: usize, at: [f64; AXES], time: f64) -> [f64; 3] {
        self.run.geometry().point(patch, [at[0], at[1], at[2]], time).0.position
    }

    /// A point of a flat domain on the sheet.
    fn place(&self, patch: usize, at: [f64; AXES], time: f64) -> Point {
        let [x, y, _] = self.position(patch, at, time);
        self.stage.place([x, if self.dimension() == 1 { time } else { y }, 0.0])
    }

    fn graphs(&self, slab: &Slab, time: f64) -> Vec<Vec<Point>> {
        let Some(spline) = slab.solution else { return Vec::new() };
        let graph = |(cell, region): (_, Region)| {
            let solution = Polynomial::new(spline, cell);
            let point = |share: f64| {
                let at = region.at([share; AXES]);
                [self.position(region.patch, at, time)[0], solution.at(at)]
            };
            let width = (point(1.0)[0] - point(0.0)[0]) / (self.extent[0][1] - self.extent[0][0]);
            let steps = (0.5 * CHART[0] * width.abs()).ceil().max(2.0);
            let mut graph: Vec<Point> =
                (0..=steps as usize).map(|k| point(k as f64 / steps)).collect();
            if width < 0.0 {
                graph.reverse();
            }
            graph
        };
        let mut graphs: Vec<Vec<Point>> = cells_at(slab, time).into_iter().map(graph).collect();
        graphs.sort_by(|a, b| a[0][0].total_cmp(&b[0][0]));
        graphs
    }

    fn coloured(&self, surface: &Surface, scale: &Scale) -> Drawing {
        let (mut drawing, area) = (self.stage.drawing.clone(), self.stage.area);
        let raster = Raster::new(surface, area, self.detail.density, scale.range);
        drawing.image(area, raster.colours(|_, share| heat(share)));
        if self.dimension() == 3 {
            drawing.image(area, raster.veil(true, false));
        }
        let colours = (0..HEAT_STEPS).map(|step| heat((step as f64 + 0.5) / HEAT_STEPS as f64));
        drawing.colour_bar(self.frame(), scale, &colours.collect::<Vec<_>>());
        drawing
    }

    /// Draws cells by level. Lines are the thinner the smaller their cells, so as not to hide them.
    fn polygons(&self, drawing: &mut Drawing, cells: Vec<(usize, Vec<Point>)>) {
        let mut groups: BTreeMap<(usize, usize), Vec<Vec<Point>>> = BTreeMap::new();
        for (level, polygon) in cells {
            let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
            let (area, length) = edges.fold((0.0, 0.0), |(area, length), (&a, &b)| {
                (area + 0.5 * (a[0] * b[1] - a[1] * b[0]), length + distance(a, b))
            });
            let tenths = (3.0 * area.abs() / length).min(5.0) as usize;
            groups.entry((level, tenths)).or_default().push(polygon);
        }
        for ((level, tenths), polygons) in groups {
            let fill = style::level(level, self.run.levels());
            let pen = match tenths {
                // A line of the fill's colour keeps the smallest cells in sight.
                0 => Pen::solid(fill, 0.3),
                _ => Pen::solid(translucent(INK, 0.75), 0.1 * tenths as f64),
            };
            drawing.polygons(polygons, fill, Some(pen));
        }
    }

    fn pixels(&self, drawing: &mut Drawing, surface: &Surface) {
        let (area, colours) = (self.stage.area, self.level_colours());
        let raster = Raster::new(surface, area, self.detail.density, [0.0, 1.0]);
        drawing.image(area, raster.colours(|piece, _| colours[piece.class]));
        drawing.image(area, raster.veil(self.dimension() == 3, true));
    }

    fn level_colours(&self) -> Vec<[u8; 4]> {
        let count = self.run.levels();
        (0..count).map(|level| style::level(level, count)).collect()
    }

    fn level_bar(&self, drawing: &mut Drawing) {
        let scale = Scale::whole("level", 0, self.run.levels() - 1);
        drawing.colour_bar(self.frame(), &scale, &self.level_colours());
    }

    /// What the colour bar stands beside. A body needs room for the labels of its box.
    fn frame(&self) -> Rect {
        let area = self.stage.area;
        Rect { width: area.width + if self.dimension() == 3 { 26.0 } else { 0.0 }, ..area }
    }

    /// Adds the outlines of a flat domain's patches, at a time or over all, and the words.
    fn finish(&self, drawing: &mut Drawing, time: Option<f64>, title: &str, note: &str) {
        let (geometry, [start, end]) = (self.run.geometry(), self.run.times());
        let (mut outer, mut inner) = (Vec::new(), Vec::new());
        for patch in (0..geometry.patches().len()).filter(|_| self.dimension() < 3) {
            for side in Side::all(self.dimension()) {
                let line = match time {
                    Some(time) => {
                        side_line(geometry, (patch, side), &|_, at| self.place(patch, at, time))
                    }
                    None => {
                        let at = [f64::from(side.is_upper()); AXES];
                        let piece = |k: u8, share: f64| {
                            start + (end - start) * (f64::from(k) + share) / 64.0
                        };
                        (0..64)
                            .flat_map(|k| trace(&|share| self.place(patch, at, piece(k, share))))
                            .collect()
                    }
                };
                match geometry.topology().across(patch, side) {
                    None => outer.push(line),
                    Some(way) if (patch, side) < (way.patch, way.side) => inner.push(line),
                    Some(_) => {}
                }
            }
        }
        drawing.lines(inner, Pen::solid(translucent(style::FAINT, 0.35), 0.6));
        drawing.lines(outer, OUTLINE);
        drawing.heading(self.frame(), title, note);
        let cut = self.cut.description(self.extent);
        if self.stage.is_stretched {
            drawing.footnote(self.stage.area.left, "not to scale");
        } else if !cut.is_empty() {
            drawing.footnote(self.stage.area.left, &cut);
        }
    }
}

/// The ends of the values drawn, to about a thousandth of their difference.
fn extremes([lo, hi]: [f64; 2]) -> String {
    let unit = 10f64.powf((hi - lo).max(1e-9 * lo.abs()).log10().floor() - 2.0);
    let [from, to] =
        [lo, hi].map(|x| short(if unit.is_normal() { (x / unit).round() * unit } else { x }, 12));
    match () {
        _ if lo > hi => String::new(),
        _ if from == to => format!("{from} everywhere"),
        _ => format!("from {from} to {to}"),
    }
}

/// Lines that follow each other as one, without the points that are too close to be seen.
fn joined(lines: Vec<Vec<Point>>) -> Vec<Vec<Point>> {
    let touches = |a: &Vec<Point>, b: &Vec<Point>| distance(a[a.len() - 1], b[0]) < 0.5;
    let mut joined: Vec<Vec<Point>> = lines.chunk_by(touches).map(<[_]>::concat).collect();
    joined.iter_mut().for_each(|line| line.dedup_by(|next, last| distance(*next, *last) < 0.25));
    joined
}
