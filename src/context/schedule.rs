//! The slices of time, and which of them are solved together, by which task and on which rank.

use crate::communicator::{Communicator, cut_by_weight};
use crate::mesh::{Level, Mesh, TIME};

/// The number of tasks. Within one, equal slices can share their factorisation.
const TASKS: usize = 16;
/// The fewest, where more would not fill their groups.
const FEWEST_TASKS: usize = 4;

/// The time of a slice: a level, and a cell in time of it that no finer level divides.
pub(crate) type SliceInterval = (usize, u64);

/// Groups of consecutive slices. They do not depend on the number of ranks, and so no result does.
pub(crate) type SliceTask = Vec<Vec<SliceInterval>>;

/// A rank's slices.
pub(super) struct Schedule {
    pub tasks: Vec<SliceTask>,
    /// The parameter of time at which each rank's slices begin, and 1.
    pub ends: Vec<f64>,
}

impl Schedule {
    /// With at most `group` slices in a group. All ranks get about as many cells.
    pub fn new(mesh: &Mesh, communicator: &Communicator, group: usize) -> Self {
        let intervals = intervals(mesh);
        let [least, most] = [TASKS, FEWEST_TASKS].map(|tasks| intervals.len().div_ceil(tasks));
        let in_tasks = intervals.chunks(group.clamp(least, most)).enumerate();
        let groups: Vec<(usize, &[SliceInterval])> = in_tasks
            .flat_map(|(task, all)| all.chunks(group).map(move |slices| (task, slices)))
            .collect();
        let counter = (communicator.size() > 1).then(|| Counter::new(mesh));
        let cells = |&slice| counter.as_ref().map_or(1, |counter| counter.cells(slice));
        let costs: Vec<usize> =
            groups.iter().map(|(_, slices)| slices.iter().map(cells).sum()).collect();
        let mut ends = Vec::new();
        let mut local = Vec::new();
        for ((task, slices), rank) in
            groups.into_iter().zip(cut_by_weight(&costs, communicator.size()))
        {
            ends.resize(rank + 1, start(mesh, slices[0]));
            local.extend((rank == communicator.rank()).then_some((task, slices)));
        }
        ends.resize(communicator.size() + 1, 1.0);
        let tasks = local.chunk_by(|a, b| a.0 == b.0);
        let tasks = tasks.map(|groups| groups.iter().map(|(_, slices)| slices.to_vec()).collect());
        Self { tasks: tasks.collect(), ends }
    }
}

fn start(mesh: &Mesh, (level, time): SliceInterval) -> f64 {
    mesh.levels()[level].grids(0)[TIME].point(time)
}

/// All intervals, in order of time.
fn intervals(mesh: &Mesh) -> Vec<SliceInterval> {
    let mut intervals = Vec::new();
    for (index, level) in mesh.levels().iter().enumerate() {
        let divided = level.refined.times();
        let whole = |time: &u64| {
            !divided
                .get(divided.partition_point(|r| r.end <= *time))
                .is_some_and(|r| r.contains(time))
        };
        intervals.extend(
            level.active.times().into_iter().flatten().filter(whole).map(|time| (index, time)),
        );
    }
    intervals.sort_by(|&a, &b| start(mesh, a).total_cmp(&start(mesh, b)));
    intervals
}

/// Counts the cells of slices.
struct Counter<'a> {
    mesh: &'a Mesh,
    /// Per level, the times at which its runs of cells begin, and those at which they end.
    limits: Vec<[Vec<u64>; 2]>,
}

impl<'a> Counter<'a> {
    fn new(mesh: &'a Mesh) -> Self {
        let limits = mesh.levels().iter().map(|level| {
            let times = level.active.strips().map(|strip| (strip.times.start, strip.times.end));
            let mut limits: [Vec<u64>; 2] = times.unzip().into();
            limits.iter_mut().for_each(|times| times.sort_unstable());
            limits
        });
        Self { mesh, limits: limits.collect() }
    }

    fn cells(&self, (finest, time): SliceInterval) -> usize {
        let levels = &self.mesh.levels()[..=finest];
        let on_level = |(level, [starts, ends]): (&Level, &[Vec<u64>; 2])| {
            let time = time >> (levels[finest].depth[TIME] - level.depth[TIME]);
            starts.partition_point(|&t| t <= time) - ends.partition_point(|&t| t <= time)
        };
        levels.iter().zip(&self.limits).map(on_level).sum()
    }
}
