//! The two passes over the members in each round: before the solution, and after it.

use pulp::Simd;

use super::System;
use crate::frame::member::Damping;
use crate::simd::{Mask, Vector};

impl<S: Simd> System<S> {
    /// Sets `trial` to the forces that would hold every unknown at zero.
    #[inline(always)]
    pub fn hold(&mut self) {
        self.advance(Mask::none(self.loads[0]));
    }

    /// Makes the trial the accepted state in the lanes of `mask`, and then does as `hold`.
    #[inline(always)]
    pub fn advance(&mut self, mask: Mask<S>) {
        self.renew_members();
        let (grid, zero) = (self.grid, self.loads[0].like(0.0));
        let given = self.loads.iter().zip(&*self.tethers).zip(&mut *self.accepted);
        for (value, ((&load, &tether), accepted)) in self.trial.iter_mut().zip(given) {
            *accepted = mask.choose(*value, *accepted);
            *value = zero - (load + tether * *accepted);
        }
        for index in grid.hinges()..self.springs.len() {
            let (spring, storey) = (&mut self.springs[index], self.storey_of[index]);
            spring.accept(mask);
            self.trial[grid.sway(storey)] -= spring.intercept;
            self.trial[grid.sway(storey + 1)] += spring.intercept;
        }
        let damping = self.damping.only_in(mask);
        for storey in (0..grid.storeys).rev() {
            self.advance_members(storey, &damping, mask);
        }
    }

    #[inline(always)]
    fn advance_members(&mut self, storey: usize, damping: &Damping<S>, mask: Mask<S>) {
        let lines = self.grid.lines;
        let members = &mut self.members[self.grid.members_of(storey)];
        let hinges = &mut self.springs.as_chunks_mut().0[self.grid.members_of(storey)];
        let [below, above] = Joints::around(&mut self.trial, lines, storey);
        let [bottom, top] = Joints::around(&mut self.accepted, lines, storey);
        let axial = &self.axial[storey * lines..][..lines];
        let axial_history = &mut self.axial_history[storey * lines..][..lines];
        let mut shear = above.sway.like(0.0);
        for (line, history) in axial_history.iter_mut().enumerate() {
            let [first, second, across] = members[line].advance(&mut hinges[line], damping, mask);
            let stretch = top.rises[line] - bottom.rises[line];
            *history = damping.next(*history, *history + axial[line] * stretch);
            below.rotations[line] += first;
            above.rotations[line] += second;
            below.rises[line] -= *history;
            above.rises[line] += *history;
            shear += across;
        }
        *below.sway -= shear;
        *above.sway += shear;
        for (bay, beam) in (lines..members.len()).enumerate() {
            let [first, second, across] = members[beam].advance(&mut hinges[beam], damping, mask);
            above.rotations[bay] += first;
            above.rotations[bay + 1] += second;
            above.rises[bay] += across;
            above.rises[bay + 1] -= across;
        }
    }

    /// Finds the springs' trial displacements. Gives a bit for each lane in which one leaves its line.
    #[inline(always)]
    pub fn attempt(&mut self) -> u8 {
        let grid = self.grid;
        for storey in 0..grid.storeys {
            self.attempt_members(storey);
        }
        for index in grid.hinges()..self.springs.len() {
            let storey = self.storey_of[index];
            let displacement = self.trial[grid.sway(storey + 1)] - self.trial[grid.sway(storey)];
            self.departures[index] = self.springs[index].attempt(displacement);
        }
        self.departures.iter().fold(0, |left, lanes| left | lanes)
    }

    #[inline(always)]
    fn attempt_members(&mut self, storey: usize) {
        let lines = self.grid.lines;
        let members = &self.members[self.grid.members_of(storey)];
        let hinges = &mut self.springs.as_chunks_mut().0[self.grid.members_of(storey)];
        let departures = &mut self.departures.as_chunks_mut().0[self.grid.members_of(storey)];
        let [below, above] = Joints::around(&mut self.trial, lines, storey);
        let across = *above.sway - *below.sway;
        for line in 0..lines {
            let ends = [below.rotations[line], above.rotations[line], across];
            departures[line] = members[line].attempt(&mut hinges[line], ends);
        }
        for (bay, beam) in (lines..members.len()).enumerate() {
            let across = above.rises[bay] - above.rises[bay + 1];
            let ends = [above.rotations[bay], above.rotations[bay + 1], across];
            departures[beam] = members[beam].attempt(&mut hinges[beam], ends);
        }
    }
}

/// A value for each unknown of one floor.
struct Joints<'a, S: Simd> {
    rotations: &'a mut [Vector<S>],
    rises: &'a mut [Vector<S>],
    sway: &'a mut Vector<S>,
}

impl<'a, S: Simd> Joints<'a, S> {
    /// Those of the floors below and above a storey.
    #[inline(always)]
    fn around(values: &'a mut [Vector<S>], lines: usize, storey: usize) -> [Self; 2] {
        let size = 2 * lines + 1;
        let (below, above) = values[storey * size..][..2 * size].split_at_mut(size);
        [Self::of(below, lines), Self::of(above, lines)]
    }

    #[inline(always)]
    fn of(floor: &'a mut [Vector<S>], lines: usize) -> Self {
        let (rotations, rest) = floor.split_at_mut(lines);
        let (rises, rest) = rest.split_at_mut(lines);
        Self { rotations, rises, sway: &mut rest[0] }
    }
}
