//! Four numbers that move in step, in one AVX2 register where the processor has them.
//!
//! Left to itself the compiler vectorises the Taylor recurrences only at its highest level of
//! optimisation. Nothing is fused or reordered, so every instruction set gives the same bits.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Mul, Sub};

/// A way to do arithmetic on four numbers at once.
pub(super) trait Instructions: Copy {
    type Register: Copy;

    fn register(self, values: [f64; 4]) -> Self::Register;
    fn values(register: Self::Register) -> [f64; 4];
    fn add(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn sub(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn mul(self, a: Self::Register, b: Self::Register) -> Self::Register;

    #[inline(always)]
    fn load(self, values: [f64; 4]) -> Lanes<Self> {
        Lanes(self, self.register(values))
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Lanes<Self> {
        self.load([value; 4])
    }
}

/// Four numbers, with the instructions that work on them.
#[derive(Clone, Copy)]
pub(super) struct Lanes<I: Instructions>(I, I::Register);

impl<I: Instructions> Lanes<I> {
    #[inline(always)]
    pub fn values(self) -> [f64; 4] {
        I::values(self.1)
    }
}

impl<I: Instructions> AddAssign for Lanes<I> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// Plain arithmetic, for any processor.
#[derive(Clone, Copy)]
pub(super) struct Portable;

macro_rules! operations {
    ($($name:ident $method:ident $avx2:ident),+) => {
        $(impl<I: Instructions> $name for Lanes<I> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$method(self.1, other.1))
            }
        })+

        impl Instructions for Portable {
            type Register = [f64; 4];

            #[inline(always)]
            fn register(self, values: [f64; 4]) -> [f64; 4] {
                values
            }

            #[inline(always)]
            fn values(register: [f64; 4]) -> [f64; 4] {
                register
            }

            $(#[inline(always)]
            fn $method(self, a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
                from_fn(|lane| a[lane].$method(b[lane]))
            })+
        }

        #[cfg(target_arch = "x86_64")]
        impl Instructions for pulp::x86::V3 {
            type Register = std::arch::x86_64::__m256d;

            #[inline(always)]
            fn register(self, values: [f64; 4]) -> Self::Register {
                self.avx._mm256_setr_pd(values[0], values[1], values[2], values[3])
            }

            #[inline(always)]
            fn values(register: Self::Register) -> [f64; 4] {
                pulp::bytemuck::cast(register)
            }

            $(#[inline(always)]
            fn $method(self, a: Self::Register, b: Self::Register) -> Self::Register {
                self.avx.$avx2(a, b)
            })+
        }
    };
}
operations!(Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd);

/// Calls a function, which must be `#[inline(always)]`, with the best [`Instructions`] before its arguments.
macro_rules! vectorised {
    ($function:ident($($argument:expr),*)) => {
        'call: {
            #[cfg(target_arch = "x86_64")]
            if let Some(avx2) = pulp::x86::V3::try_new() {
                break 'call avx2.vectorize(
                    #[inline(always)]
                    || $function(avx2, $($argument),*),
                );
            }
            break 'call $function($crate::cr3bp::lanes::Portable, $($argument),*);
        }
    };
}
pub(super) use vectorised;
