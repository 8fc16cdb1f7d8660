use nalgebra::Vector3;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// Names one run's randomness: a single run is run 0 of its seed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RunSeed {
    /// The campaign's seed.
    pub seed: u64,
    /// The run's place in the campaign, from 0.
    pub run: u64,
}

/// A random stream that depends on seed, run and source alone.
#[derive(Clone, Debug)]
pub struct Noise(ChaCha8Rng);

impl Noise {
    /// `source` must be unique within a run, such as a component's name.
    pub fn new(seed: RunSeed, source: &str) -> Self {
        // FNV-1a, because the standard hasher may change between Rust releases.
        let hash = source
            .bytes()
            .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
                (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
            });
        let mut key = [0; 32];
        for (bytes, word) in key.chunks_exact_mut(8).zip([seed.seed, seed.run, hash]) {
            bytes.copy_from_slice(&word.to_le_bytes());
        }
        Self(ChaCha8Rng::from_seed(key))
    }

    /// A standard normal number.
    #[inline]
    pub fn normal(&mut self) -> f64 {
        self.0.sample(StandardNormal)
    }

    /// Three of them.
    #[inline]
    pub fn normal_vector(&mut self) -> Vector3<f64> {
        Vector3::new(self.normal(), self.normal(), self.normal())
    }

    /// A number from 0 up to, but not including, 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// A direction, uniform on the sphere.
    pub fn direction(&mut self) -> Vector3<f64> {
        self.normal_vector()
            .try_normalize(0.0)
            .unwrap_or_else(Vector3::x)
    }
}
