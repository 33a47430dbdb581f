//! Run-time choice of the instruction set, and arithmetic on vectors of any width.
//!
//! Only correctly rounded operations are offered, and no fused multiply-add, so every
//! instruction set gives the same bits.

use std::ops::{Add, AddAssign, Div, Index, IndexMut, Mul, Sub, SubAssign};

use pulp::{Arch, Simd, WithSimd};

/// An instruction set that this processor has.
#[derive(Clone, Copy)]
pub struct InstructionSet {
    pub name: &'static str,
    arch: Option<Arch>,
}

impl InstructionSet {
    /// The widest first. The last, "portable", is plain Rust and runs anywhere.
    pub fn available() -> Vec<Self> {
        let detected: &[(&str, Option<Arch>)] = &[
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("avx512", pulp::x86::V4::try_new().map(Arch::V4)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("avx2", pulp::x86::V3::try_new().map(Arch::V3)),
            #[cfg(target_arch = "aarch64")]
            ("neon", pulp::aarch64::Neon::try_new().map(Arch::Neon)),
        ];
        let found = detected.iter().filter(|(_, arch)| arch.is_some());
        found.chain(&[("portable", None)]).map(|&(name, arch)| Self { name, arch }).collect()
    }

    /// Runs `work` compiled for this instruction set. That holds only for what is inlined into it.
    pub(crate) fn dispatch<Work: WithSimd>(self, work: Work) -> Work::Output {
        match self.arch {
            Some(arch) => arch.dispatch(work),
            None => pulp::Scalar128b.vectorize(work),
        }
    }
}

/// One number for each of `LANES` lanes, which is a whole number of vectors.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Row<const LANES: usize>([f64; LANES]);

impl<const LANES: usize> Default for Row<LANES> {
    fn default() -> Self {
        Self([0.0; LANES])
    }
}

impl<const LANES: usize> Row<LANES> {
    #[inline(always)]
    pub fn from_fn(value: impl FnMut(usize) -> f64) -> Self {
        Self(std::array::from_fn(value))
    }

    /// The `part`-th vector of the row.
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, part: usize) -> Vector<S> {
        Vector(simd, S::as_simd_f64s(&self.0).0[part])
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, part: usize, vector: Vector<S>) {
        S::as_mut_simd_f64s(&mut self.0).0[part] = vector.1;
    }
}

impl<const LANES: usize> Index<usize> for Row<LANES> {
    type Output = f64;

    #[inline(always)]
    fn index(&self, lane: usize) -> &f64 {
        &self.0[lane]
    }
}

impl<const LANES: usize> IndexMut<usize> for Row<LANES> {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut f64 {
        &mut self.0[lane]
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Vector<S: Simd>(S, S::f64s);

macro_rules! operator {
    ($operator:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $operator for Vector<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.1))
            }
        }
    };
}

operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd> AddAssign for Vector<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<S: Simd> SubAssign for Vector<S> {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl<S: Simd> Vector<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_f64s(value))
    }

    /// Another vector of the same width, with `value` in every lane.
    #[inline(always)]
    pub fn like(self, value: f64) -> Self {
        Self::splat(self.0, value)
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> f64 {
        bytemuck::cast_slice(std::slice::from_ref(&self.1))[lane]
    }

    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, value: f64) {
        bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.1))[lane] = value;
    }

    /// The larger of this and the magnitude of `value`.
    #[inline(always)]
    pub fn peak(self, value: Self) -> Self {
        Self(self.0, self.0.max_f64s(self.1, self.0.abs_f64s(value.1)))
    }

    /// False where either is NaN.
    #[inline(always)]
    pub fn at_most(self, other: Self) -> Mask<S> {
        Mask(self.0, self.0.less_than_or_equal_f64s(self.1, other.1))
    }
}

/// A truth value for each lane of a vector.
#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd>(S, S::m64s);

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub fn all(simd: S) -> Self {
        let zero = Vector::splat(simd, 0.0);
        zero.at_most(zero)
    }

    /// For vectors like the given one.
    #[inline(always)]
    pub fn none(vector: Vector<S>) -> Self {
        vector.like(1.0).at_most(vector.like(0.0))
    }

    /// True in the lanes whose bits are set.
    #[inline(always)]
    pub fn from_bits(simd: S, bits: u8) -> Self {
        let flags = Row::<8>::from_fn(|lane| f64::from(bits >> lane & 1));
        Vector::splat(simd, 1.0).at_most(flags.get(simd, 0))
    }

    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        Self(self.0, self.0.and_m64s(self.1, other.1))
    }

    /// `chosen` where true, and `other` elsewhere. It is a sum because the compiler makes a masked
    /// store of a plain choice, which is very slow on some processors.
    #[inline(always)]
    pub fn choose(self, chosen: Vector<S>, other: Vector<S>) -> Vector<S> {
        self.keep(chosen) + self.clear(other)
    }

    /// `vector` where true, and zero elsewhere.
    #[inline(always)]
    pub fn keep(self, vector: Vector<S>) -> Vector<S> {
        Vector(self.0, self.0.select_f64s(self.1, vector.1, self.0.splat_f64s(0.0)))
    }

    /// Zero where true, and `vector` elsewhere.
    #[inline(always)]
    pub fn clear(self, vector: Vector<S>) -> Vector<S> {
        Vector(self.0, self.0.select_f64s(self.1, self.0.splat_f64s(0.0), vector.1))
    }

    /// A bit for each lane, in its place among the lanes of a row.
    #[inline(always)]
    pub fn bits(self, part: usize) -> u64 {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(avx2) = (&self.0 as &dyn std::any::Any).downcast_ref::<pulp::x86::V3>() {
            // The test of the type is compiled away. AVX2 does in one instruction what follows.
            let mask = bytemuck::pod_read_unaligned(bytemuck::bytes_of(&self.1));
            return (avx2.avx._mm256_movemask_pd(mask) as u64) << (part * S::F64_LANES);
        }
        // AVX-512 keeps a mask as one bit per lane, and the others as 64.
        let bits = match bytemuck::bytes_of(&self.1) {
            &[bits] => u64::from(bits),
            bytes => (bytes.as_chunks().0.iter().enumerate())
                .fold(0, |bits, (i, &lane)| bits | (u64::from_ne_bytes(lane) >> 63) << i),
        };
        bits << (part * S::F64_LANES)
    }
}

/// The positions of the set bits.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        position
    })
}
