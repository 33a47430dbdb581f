//! The scalar work of the lanes: new lines for the storeys that have left theirs.

use pulp::Simd;

use super::{Lanes, OSCILLATORS};
use crate::hysteresis::{Line, Spring};
use crate::simd::ones;
use crate::stick::sweep::{Accepted, StoreyRows};
use crate::stick::{Springs, Storey};

/// A storey that changes its line more often than this in one step is probably in a cycle.
const MOST_CHANGES: u32 = 6;

/// The scalar side of one storey in one lane. It lags behind while the lane stays on its line.
#[derive(Default)]
pub(super) struct Cell {
    pub storey: Storey,
    /// The step, counted from 1, in which the storey last left a line, and how often it did so.
    changed_at: usize,
    changes: u32,
    /// Whether it has springs in parallel, and one of them counts steps.
    counted: bool,
}

impl Cell {
    /// Brings the springs up to a lane that has taken `done` steps, unless they are there already.
    pub fn catch_up<const N: usize>(&mut self, rows: &StoreyRows<N>, lane: usize, done: usize) {
        match &mut self.storey.springs {
            _ if self.changed_at > done => {}
            Springs::One([spring]) => {
                let point = rows.point(lane, spring.line(), self.storey.geometric);
                spring.commit_at(point, self.changed_at == done);
            }
            Springs::Many(_) => self.storey.commit(rows.displacement[lane]),
        }
    }

    /// Catches up in the same way, and puts the lane on the line of its trial displacement. Tells
    /// whether that line is brief, or gives `None` if the step needs the scalar integrator:
    /// something may fail, or the iteration is getting nowhere.
    #[inline(always)]
    fn change_line<const N: usize, const EXTRAS: bool>(
        &mut self,
        rows: &mut StoreyRows<N>,
        lane: usize,
        done: usize,
    ) -> Option<bool> {
        let (to, lags) = (rows.trial_displacement(lane), self.changed_at <= done);
        let (mut line, mut brief, mut fails) = (Line::ZERO, false, false);
        match &mut self.storey.springs {
            // The usual case is spared the loop over springs, which would cost a tenth of the time.
            Springs::One([spring]) => {
                if lags {
                    let point = rows.point(lane, spring.line(), self.storey.geometric);
                    spring.commit_at(point, self.changed_at == done);
                }
                (line, brief) = spring.try_whole_line(to);
                fails = spring.has_failed();
            }
            Springs::Many(springs) if EXTRAS => {
                for spring in springs {
                    if lags && self.counted {
                        spring.commit(rows.displacement[lane]);
                    } else if lags {
                        spring.commit_uncounted(rows.displacement[lane]);
                    }
                    let own = spring.try_whole_line(to);
                    (line, brief) = (line.plus(own.0), brief | own.1);
                    fails = fails || spring.fails_in_trial();
                }
            }
            Springs::Many(_) => return None,
        }
        (self.changed_at, self.changes) = (done + 1, if lags { 1 } else { self.changes + 1 });
        let shear = self.storey.shear(&line);
        rows.set_line(lane, &shear, N == OSCILLATORS);
        (!fails && self.changes <= MOST_CHANGES && !shear.ends_before(to)).then_some(brief)
    }
}

/// Bits for the cells that need attention once their lane has taken its step.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    /// The line holds for that step only.
    brief: u64,
    /// Springs in parallel go round a corner, and must be committed at once. The lanes keep only
    /// the sum of their work, but along a line each one's share follows from the two ends.
    corner: u64,
    /// The cells to which that applies.
    counted: u64,
}

impl<const LANES: usize> Lanes<'_, LANES> {
    /// Times the bits of some lanes, this gives those of all their cells in a word.
    const EVERY_STOREY: u64 = u64::MAX / (u64::MAX >> (64 - LANES));

    /// Puts a storey whose springs are up to date into a cell.
    pub(super) fn fill_cell(&mut self, index: usize, storey: Storey) {
        let counted = storey.springs.len() > 1 && storey.springs.iter().any(Spring::counts_steps);
        let (marks, bit) = (&mut self.marks[index / 64], 1 << (index % 64));
        marks.brief &= !bit;
        marks.corner &= !bit;
        marks.counted = marks.counted & !bit | if counted { bit } else { 0 };
        self.marked |= counted;
        self.cells[index] = Cell { storey, counted, ..Cell::default() };
    }

    /// Attends to the marked cells of the lanes that have stepped. A brief line is left at once,
    /// as if that step were repeated. This is only a first guess, but it mostly saves a round.
    #[inline(always)]
    pub(super) fn follow_marks<S: Simd, const EXTRAS: bool>(
        &mut self,
        accepted: &Accepted<S>,
        departures: &mut [u64],
    ) {
        let mut stepped = 0;
        for (part, mask) in accepted[..LANES / S::F64_LANES].iter().enumerate() {
            stepped |= mask.bits(part);
        }
        let stepped = stepped * Self::EVERY_STOREY;
        for (word, (marks, left)) in self.marks.iter_mut().zip(departures).enumerate() {
            *left |= marks.brief & stepped;
            marks.brief &= !*left;
            if EXTRAS {
                for cell in ones(marks.corner & stepped).map(|bit| 64 * word + bit) {
                    let displacement = self.rows[cell / LANES].displacement[cell % LANES];
                    self.cells[cell].storey.commit(displacement);
                }
                marks.corner = marks.corner & !stepped | *left & marks.counted;
            }
        }
    }

    /// Finds new lines for one word of departures. Gives a bit for each lane that is stuck.
    #[inline(always)]
    pub(super) fn change_lines<const EXTRAS: bool>(&mut self, word: usize, left: u64) -> u64 {
        let (mut stuck, mut briefs) = (0, 0);
        for bit in ones(left) {
            let (index, lane) = (64 * word + bit, bit % LANES);
            let (cell, rows) = (&mut self.cells[index], &mut self.rows[index / LANES]);
            match cell.change_line::<LANES, EXTRAS>(rows, lane, self.clock.steps(lane)) {
                Some(brief) => briefs |= u64::from(brief) << bit,
                None => stuck |= 1 << lane,
            }
        }
        self.marks[word].brief |= briefs;
        self.marked |= briefs != 0;
        self.slopes_changed = true;
        stuck
    }
}
