//! The figure that Solr's HyperLogLog gives for a set of numbers, to the last digit.

const INDEX_BITS: u32 = 13;
const REGISTERS: usize = 1 << INDEX_BITS;

/// Solr lists the hashes for as long as that takes less room than registers of six bits.
const MOST_EXACT: usize = REGISTERS * 6 / 64;

/// Takes `len` distinct numbers.
pub fn estimate(len: usize, numbers: impl Iterator<Item = i64>) -> u64 {
    if len <= MOST_EXACT {
        return len as u64;
    }
    let mut registers = vec![0u8; REGISTERS];
    for hash in numbers.map(murmur_finish).filter(|hash| hash >> INDEX_BITS != 0) {
        let register = &mut registers[hash as usize % REGISTERS];
        *register = (*register).max((hash >> INDEX_BITS).trailing_zeros() as u8 + 1);
    }
    let size = REGISTERS as f64;
    let sum: f64 = registers.iter().map(|&register| 1.0 / (1u64 << register) as f64).sum();
    let zeros = registers.iter().filter(|&&register| register == 0).count();
    let raw = 0.7213 / (1.0 + 1.079 / size) * size * size / sum;
    (if zeros > 0 && raw < 2.5 * size { size * (size / zeros as f64).ln() } else { raw }).ceil()
        as u64
}

/// The last step of MurmurHash3, which Solr takes for the hash of a number.
fn murmur_finish(number: i64) -> u64 {
    let mix = |bits: u64, factor: u64| (bits ^ (bits >> 33)).wrapping_mul(factor);
    [0xff51_afd7_ed55_8ccd, 0xc4ce_b9fe_1a85_ec53, 1].into_iter().fold(number as u64, mix)
}
