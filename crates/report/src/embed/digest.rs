//! SHA-256 (FIPS 180-4), by which a content security policy names an inline script.

const BASE64: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// The first 32 bits of the fractional parts of a root of the first primes, as the standard defines its constants.
fn constants<const N: usize>(root: fn(f64) -> f64) -> [u32; N] {
    let primes = (2u32..).filter(|&n| (2..n).all(|divisor| n % divisor != 0));
    let mut words = [0; N];
    for (word, prime) in words.iter_mut().zip(primes) {
        *word = (root(f64::from(prime)).fract() * 2f64.powi(32)) as u32;
    }
    words
}

fn sum<const N: usize>(words: [u32; N]) -> u32 {
    words.into_iter().fold(0, u32::wrapping_add)
}

fn sha256(message: &[u8]) -> Vec<u8> {
    let (mut hash, rounds) = (constants::<8>(f64::sqrt), constants::<64>(f64::cbrt));
    let mut padded = [message, &[0x80]].concat();
    padded.resize((padded.len() + 8).next_multiple_of(64) - 8, 0);
    padded.extend((8 * message.len() as u64).to_be_bytes());
    for block in padded.chunks(64) {
        let words = block.as_chunks::<4>().0.iter().copied();
        let mut w: Vec<u32> = words.map(u32::from_be_bytes).collect();
        let spread =
            |x: u32, i, j, shift: u32| x.rotate_right(i) ^ x.rotate_right(j) ^ (x >> shift);
        for t in 16..64 {
            let (s0, s1) = (spread(w[t - 15], 7, 18, 3), spread(w[t - 2], 17, 19, 10));
            w.push(sum([w[t - 16], s0, w[t - 7], s1]));
        }
        let mix = |x: u32, i, j, k| x.rotate_right(i) ^ x.rotate_right(j) ^ x.rotate_right(k);
        let mut state = hash;
        for (constant, word) in rounds.into_iter().zip(w) {
            let [a, b, c, d, e, f, g, h] = state;
            let t1 = sum([h, mix(e, 6, 11, 25), (e & f) ^ (!e & g), constant, word]);
            let t2 = sum([mix(a, 2, 13, 22), (a & b) ^ (a & c) ^ (b & c)]);
            state = [sum([t1, t2]), a, b, c, sum([d, t1]), e, f, g];
        }
        hash = std::array::from_fn(|at| sum([hash[at], state[at]]));
    }
    hash.into_iter().flat_map(u32::to_be_bytes).collect()
}

pub(super) fn sha256_base64(message: &[u8]) -> String {
    let digest = sha256(message);
    let byte = |at: usize| usize::from(digest.get(at).copied().unwrap_or(0));
    let sextet = |bit: usize| ((byte(bit / 8) << 8 | byte(bit / 8 + 1)) >> (10 - bit % 8)) & 63;
    let letters = (0..256).step_by(6).map(|bit| BASE64[sextet(bit)]);
    letters.map(char::from).chain(['=']).collect()
}

#[cfg(test)]
mod tests {
    /// The lengths lie on both sides of the one at which padding takes another block.
    #[test]
    fn digests_match_those_of_openssl() {
        for (length, digest) in [
            (0, "47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU="),
            (55, "n0OQ+NMMLdkuyfCVtl4rmumwqSWlJY4kHJ8ekQ9zQxg="),
            (56, "s1Q5pKxvCUi21vnjxq8PX1kM4g8b3nCQ73lwaG7Gc4o="),
            (1000, "Qe3s5C1j6Nm/UVqbppMuHCDLyfWl0TRkWttdsblzfqM="),
        ] {
            assert_eq!(super::sha256_base64(&vec![b'a'; length]), digest);
        }
    }
}
