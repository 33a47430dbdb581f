//! Planar moment frames: elastic members with a hinge at each end, on rigid floors.
//!
//! Hinge rotations never enter the global system, whose unknowns are each joint's rotation and
//! vertical displacement, and each floor's sway. docs/frame-kernel.md explains the scheme.

pub mod dynamics;
mod floors;
mod matrix;
mod member;
pub mod pushover;
mod search;
pub mod statics;
mod system;
mod unrolled;

use std::ops::Range;

use crate::batch::Structures;
use crate::hysteresis::SpringSamples;
use crate::{Mismatch, require};

pub const MOST_BAYS: usize = 20;

/// A member's clear length, its two rigid arms, EI, EA and its uniform downward load.
pub type Section = [f64; 6];

/// The numbering, which all samples share. A stick is a frame with no column lines.
///
/// Members go storey by storey from the ground: columns from the left, then beams from the left.
/// Springs are the members' hinges, the bottom or left one first, and then those of the storeys.
#[derive(Clone, Copy)]
pub struct Grid {
    pub storeys: usize,
    pub lines: usize,
}

impl Grid {
    /// The unknowns of one floor: rotations, then vertical displacements, then the sway.
    #[inline(always)]
    fn size(self) -> usize {
        2 * self.lines + 1
    }

    #[inline(always)]
    fn members_in_storey(self) -> usize {
        (2 * self.lines).saturating_sub(1)
    }

    #[inline(always)]
    fn members_of(self, storey: usize) -> Range<usize> {
        let first = storey * self.members_in_storey();
        first..first + self.members_in_storey()
    }

    pub fn hinges(self) -> usize {
        2 * self.storeys * self.members_in_storey()
    }

    /// The index of a floor's sway. Floor 0 is the ground, whose unknowns stay zero.
    #[inline(always)]
    fn sway(self, floor: usize) -> usize {
        floor * self.size() + 2 * self.lines
    }

    /// The unknowns of a member: the rotations of its ends, and the two whose difference is the
    /// displacement across it.
    fn unknowns(self, member: usize) -> [usize; 4] {
        let (storey, place) =
            (member / self.members_in_storey(), member % self.members_in_storey());
        let top = (storey + 1) * self.size();
        match place.checked_sub(self.lines) {
            None => {
                [top - self.size() + place, top + place, self.sway(storey + 1), self.sway(storey)]
            }
            Some(bay) => [0, 1, self.lines, self.lines + 1].map(|offset| top + bay + offset),
        }
    }
}

/// Samples of a frame. Arrays have a row per sample.
pub struct Frames<'a> {
    grid: Grid,
    /// Sagging is positive, and a pin is elastic with no stiffness.
    hinges: Vec<SpringSamples<'a>>,
    /// Those that act on each storey's displacement. P-delta is one, of negative stiffness.
    springs: Vec<Vec<SpringSamples<'a>>>,
    sections: &'a [Section],
    /// For each storey, the floor's mass and the displacement at which the storey has collapsed.
    storeys: &'a [[f64; 2]],
    /// The factors on the masses and on the stiffness of the elastic members.
    rayleigh: &'a [[f64; 2]],
}

impl<'a> Frames<'a> {
    pub fn new(
        lines: usize,
        hinges: Vec<SpringSamples<'a>>,
        springs: Vec<Vec<SpringSamples<'a>>>,
        sections: &'a [Section],
        storeys: &'a [[f64; 2]],
        rayleigh: &'a [[f64; 2]],
    ) -> Result<Self, Mismatch> {
        require(lines <= MOST_BAYS + 1, "a frame has too many bays")?;
        let (grid, samples) = (Grid { storeys: springs.len(), lines }, rayleigh.len());
        let mut all = hinges.iter().chain(springs.iter().flatten());
        require(
            !springs.is_empty()
                && hinges.len() == grid.hinges()
                && 2 * sections.len() == samples * hinges.len()
                && storeys.len() == samples * grid.storeys
                && all.all(|spring| [1, samples].contains(&spring.rows())),
            "a frame's arrays must agree in samples, storeys and members",
        )?;
        Ok(Self { grid, hinges, springs, sections, storeys, rayleigh })
    }

    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// The hinges, and then the storeys' springs.
    pub fn springs(&self) -> impl Iterator<Item = &SpringSamples<'a>> {
        self.hinges.iter().chain(self.springs.iter().flatten())
    }

    fn sections(&self, sample: usize) -> &[Section] {
        let members = self.hinges.len() / 2;
        &self.sections[sample * members..][..members]
    }

    fn storeys(&self, sample: usize) -> &[[f64; 2]] {
        &self.storeys[sample * self.grid.storeys..][..self.grid.storeys]
    }
}

impl Structures for Frames<'_> {
    fn samples(&self) -> usize {
        self.rayleigh.len()
    }

    /// The five tables of a stick, and each hinge's peak rotation.
    fn columns(&self) -> Vec<usize> {
        let storeys = self.grid.storeys;
        vec![storeys, storeys, storeys, storeys, 1, self.grid.hinges()]
    }
}

/// The states that one frame goes through, with a row for each.
#[derive(Default)]
pub struct Trace {
    /// Of each floor, from the ground.
    pub sway: Vec<f64>,
    /// Of each spring. A hinge's are a rotation and a moment.
    pub displacement: Vec<f64>,
    pub force: Vec<f64>,
    /// For each spring, the first row in which it has failed, or else -1.
    pub failed_at: Vec<i64>,
    pub rows: usize,
}

impl Trace {
    fn note(&mut self, system: &system::System<pulp::Scalar>, search: &search::Search) {
        self.sway.extend((1..=system.grid.storeys).map(|floor| system.sway(floor).lane(0)));
        self.failed_at.resize(system.springs.len(), -1);
        for (index, rows) in system.springs.iter().enumerate() {
            self.displacement.push(rows.accepted.lane(0));
            self.force.push(rows.force(rows.accepted).lane(0));
            if self.failed_at[index] < 0 && search.has_failed(index) {
                self.failed_at[index] = self.rows as i64;
            }
        }
        self.rows += 1;
    }
}
