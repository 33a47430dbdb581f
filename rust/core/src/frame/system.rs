//! A frame's equations in every lane, for the lines that its springs are on.
//!
//! The unknowns are whole displacements, not those of a step, so no error builds up.

mod passes;

use aligned_vec::{AVec, avec};
use pulp::{Scalar, Simd};

use super::matrix::{Matrix, Storey};
use super::member::{Damping, MemberRows, SpringRows, Tangent};
use super::{Frames, Grid};
use crate::hysteresis::Line;
use crate::simd::Vector;

/// Each joint and floor is tied to where it stood by this share of the stiffness around it.
/// One whose springs are all level or have failed then still has a solution.
const TETHER: f64 = 1e-12;

pub struct System<S: Simd> {
    pub grid: Grid,
    /// The hinges, and then the storeys' springs.
    pub springs: AVec<SpringRows<S>>,
    /// For each of them, a bit for each lane whose trial has left its line. Padded to whole words.
    pub departures: Vec<u8>,
    /// The storey of each of them.
    storey_of: Vec<usize>,
    members: AVec<MemberRows<S>>,
    damping: Damping<S>,
    /// For each column, κ EA / L and the history of its axial force.
    axial: AVec<Vector<S>>,
    axial_history: AVec<Vector<S>>,

    // For each unknown.
    loads: AVec<Vector<S>>,
    tethers: AVec<Vector<S>>,
    accepted: AVec<Vector<S>>,
    /// The forces that hold the unknowns at zero, until `solve` makes displacements of them.
    pub trial: AVec<Vector<S>>,

    tangents: AVec<Tangent<S>>,
    matrix: Matrix<S>,
    /// The members whose slopes have changed, and the number of floors to factor again.
    changed: Vec<usize>,
    stale: usize,
}

impl<S: Simd> System<S> {
    pub fn new(simd: S, frames: &Frames) -> Self {
        let (grid, zero) = (frames.grid, Vector::splat(simd, 0.0));
        let (members, columns) = (grid.hinges() / 2, grid.storeys * grid.lines);
        let hinges = (0..grid.hinges()).map(|hinge| hinge / (2 * grid.members_in_storey()));
        let others = frames.springs.iter().enumerate().flat_map(|(i, own)| vec![i; own.len()]);
        let storey_of: Vec<usize> = hinges.chain(others).collect();
        let each_unknown = || avec![zero; (grid.storeys + 1) * grid.size()];
        Self {
            grid,
            springs: avec![SpringRows::new(zero); storey_of.len()],
            departures: vec![0; storey_of.len().next_multiple_of(8)],
            storey_of,
            members: avec![MemberRows::new(zero); members],
            damping: Damping::new(zero),
            axial: avec![zero; columns],
            axial_history: avec![zero; columns],
            loads: each_unknown(),
            tethers: each_unknown(),
            accepted: each_unknown(),
            trial: each_unknown(),
            tangents: avec![Tangent::new(zero); members],
            matrix: Matrix::new(grid, zero),
            changed: Vec::new(),
            stale: 0,
        }
    }

    /// Puts a sample into a lane, at rest where `rest` stands and on its lines.
    pub fn place(
        &mut self,
        lane: usize,
        frames: &Frames,
        sample: usize,
        kappa: f64,
        rest: &System<Scalar>,
    ) {
        let (grid, zeros) = (self.grid, vec![0.0; self.loads.len()]);
        let (mut loads, mut stiffnesses) = (zeros.clone(), zeros);
        let moment = |hinge: usize| rest.springs[hinge].force(rest.springs[hinge].accepted).lane(0);
        for (index, section) in frames.sections(sample).iter().enumerate() {
            let [length, first_arm, second_arm, rigidity, axial, load] = *section;
            let [first, second, left, right] = grid.unknowns(index);
            let moments = [moment(2 * index), moment(2 * index + 1)];
            self.members[index].place(lane, section, kappa, moments);
            self.changed.push(index);
            for (unknown, lever) in [(first, -first_arm), (second, second_arm)] {
                loads[unknown] += 0.5 * load * length * lever;
                stiffnesses[unknown] += 2.0 * rigidity / length;
            }
            let (storey, place) = (self.storey_of[2 * index], index % grid.members_in_storey());
            if place < grid.lines {
                let [bottom, top] = [first, second].map(|i| rest.accepted[i + grid.lines].lane(0));
                let (column, stiffness) = (storey * grid.lines + place, axial / length);
                self.axial[column].set_lane(lane, kappa * stiffness);
                let history = (1.0 - kappa) * stiffness * (top - bottom);
                self.axial_history[column].set_lane(lane, history);
            } else {
                loads[left] -= 0.5 * load * length;
                loads[right] -= 0.5 * load * length;
            }
        }
        for (index, (rows, given)) in self.springs.iter_mut().zip(&*rest.springs).enumerate() {
            rows.set_line(lane, &given.line(0));
            rows.stand_at(lane, given.accepted.lane(0));
            if index >= grid.hinges() {
                stiffnesses[grid.sway(self.storey_of[index] + 1)] += given.slope.lane(0).abs();
            }
        }
        for unknown in 0..loads.len() {
            self.loads[unknown].set_lane(lane, loads[unknown]);
            self.tethers[unknown].set_lane(lane, TETHER * stiffnesses[unknown]);
            self.accepted[unknown].set_lane(lane, rest.accepted[unknown].lane(0));
        }
        self.damping.set(lane, kappa);
        self.stale = grid.storeys;
    }

    /// Ties a floor to where it stood at the last step, as its mass does.
    pub fn tether(&mut self, lane: usize, floor: usize, stiffness: f64) {
        let tether = &mut self.tethers[self.grid.sway(floor)];
        tether.set_lane(lane, tether.lane(lane) + stiffness);
        self.stale = self.stale.max(floor);
    }

    /// At the last accepted step.
    #[inline(always)]
    pub fn sway(&self, floor: usize) -> Vector<S> {
        self.accepted[self.grid.sway(floor)]
    }

    #[inline(always)]
    pub fn set_line(&mut self, lane: usize, spring: usize, line: &Line) {
        let rows = &mut self.springs[spring];
        if rows.slope.lane(lane) != line.slope {
            if spring < 2 * self.members.len() {
                self.changed.push(spring / 2);
            }
            self.stale = self.stale.max(self.storey_of[spring] + 1);
        }
        rows.set_line(lane, line);
    }

    /// Brings the matrix up to date. In a lane whose slopes are the same, that changes no bit.
    #[inline(always)]
    pub fn factor(&mut self) {
        self.renew_members();
        let (grid, (hinges, others)) = (self.grid, self.springs.split_at(self.grid.hinges()));
        let mut others = others.iter().zip(&self.storey_of[hinges.len()..]).rev().peekable();
        for index in (0..std::mem::take(&mut self.stale)).rev() {
            let mut shear = self.loads[0].like(0.0);
            while let Some((spring, &storey)) = others.next_if(|(_, storey)| **storey >= index) {
                if storey == index {
                    shear += spring.slope;
                }
            }
            let storey = Storey {
                members: &self.tangents[index * grid.members_in_storey()..],
                axial: &self.axial[index * grid.lines..],
                shear,
                tethers: &self.tethers[(index + 1) * grid.size()..],
            };
            self.matrix.factor(index, &storey);
        }
    }

    /// Adds a horizontal load on a floor, between `hold` and `solve`.
    #[inline(always)]
    pub fn push(&mut self, floor: usize, force: Vector<S>) {
        self.trial[self.grid.sway(floor)] -= force;
    }

    #[inline(always)]
    pub fn solve(&mut self) {
        self.matrix.solve(&mut self.trial);
    }

    #[inline(always)]
    fn renew_members(&mut self) {
        for member in self.changed.drain(..) {
            self.tangents[member] = self.members[member].renew(&self.springs.as_chunks().0[member]);
        }
    }
}
