//! Single-precision products with columns that are packed into 32-bit words.
//!
//! A packed value is its word read as an integer, whose low bits carry something else as well: in a
//! dense column a value of the band's second half, and in a sparse one the row. So unpacking is all
//! but free.

use multiversion::{multiversion, target::target_cfg_f};

/// The rows of a band. One band of a vector over the samples fits in the processor's first cache.
pub const BAND: usize = 4096;
/// The words in a cache line. A band of a dense column fills whole lines.
pub const LINE: usize = 16;
/// A sum runs in at least this many lanes. A band of a sparse column is padded to fill them.
pub const LANES: usize = 8;
/// The groups of four columns whose sums wait together.
const BATCH: usize = 8;
/// The spacing of the values that a dense and a sparse word can have.
pub const DENSE_STEP: f64 = 65536.0;
pub const SPARSE_STEP: f64 = BAND as f64;
/// Values up to this size can be packed.
pub const TOP: f64 = i32::MAX as f64 - 2.0 * DENSE_STEP;

/// The integer nearest to `value` whose low `bits` are `low`.
#[inline(always)]
fn with_low_bits(value: f64, low: i32, bits: u32) -> i32 {
    // Adding this leaves the rounded value in the low bits, and unlike a cast it vectorises.
    const SHIFT: f64 = (3u64 << 51) as f64;
    let level = (value - f64::from(low)) * f64::from(1 << bits).recip();
    (((level + SHIFT).to_bits() as i32) << bits) + low
}

/// Appends a band of `(x - middle) * factor`, padded with zeros.
#[multiversion(targets("x86_64+avx+avx2+fma"))]
pub fn pack_dense(x: &[f64], middle: f64, factor: f64, words: &mut Vec<i32>) {
    let (start, half) = (words.len(), x.len().div_ceil(2).next_multiple_of(LINE));
    words.resize(start + half, 0);
    let (first, second) = x.split_at(half.min(x.len()));
    for (word, x) in words[start..].iter_mut().zip(second) {
        *word = with_low_bits((x - middle) * factor, 0, 16) >> 16 & 0xffff;
    }
    for (word, x) in words[start..].iter_mut().zip(first) {
        *word = with_low_bits((x - middle) * factor, *word, 16);
    }
}

/// The value in a `row` of a dense column's band.
#[inline(always)]
pub fn dense_value(words: &[i32], row: usize) -> f64 {
    let second = usize::from(row >= words.len());
    f64::from(words[row - second * words.len()] << (16 * second))
}

/// The word of a sparse column's `value` in a `row` of its band.
pub fn pack_sparse(row: usize, value: f64) -> i32 {
    with_low_bits(value, row as i32, BAND.ilog2())
}

/// The operations of a vector register with `N` lanes. The compiler keeps to one only if each
/// operation is a loop of its own.
#[derive(Clone, Copy)]
struct Register<const N: usize> {
    /// Whether the processor multiplies and adds in one instruction.
    fused: bool,
}

impl<const N: usize> Register<N> {
    #[inline(always)]
    fn load<T: Copy>(self, values: &[T]) -> [T; N] {
        values.try_into().expect("the length is right")
    }

    /// `sum + by * x`, for the first values `x` of some words, or with a `shift` of 16 their second.
    #[inline(always)]
    fn add(self, mut sum: [f32; N], by: [f32; N], words: [i32; N], shift: u32) -> [f32; N] {
        let (fused, mut x) = (self.fused || cfg!(target_arch = "aarch64"), [0.0; N]);
        for i in 0..N {
            x[i] = (words[i] << shift) as f32;
        }
        for i in 0..N {
            sum[i] = if fused { x[i].mul_add(by[i], sum[i]) } else { x[i] * by[i] + sum[i] };
        }
        sum
    }

    /// [`Self::add`], for both values of the words.
    #[inline(always)]
    fn add_both(self, sums: [[f32; N]; 2], by: [[f32; N]; 2], words: &[i32]) -> [[f32; N]; 2] {
        let words = self.load(words);
        [self.add(sums[0], by[0], words, 0), self.add(sums[1], by[1], words, 16)]
    }

    #[inline(always)]
    fn merge(self, [mut sum, other]: [[f32; N]; 2]) -> [f32; N] {
        for i in 0..N {
            sum[i] += other[i];
        }
        sum
    }

    // The two loops below read four columns in one pass, and spell them out: a loop over them would
    // keep its sums in memory. The four lie far apart, since memory is read ahead only along a run.

    #[inline(always)]
    fn four_dots(self, [a, b, c, d]: [&[i32]; 4], r: &[f32]) -> [[f32; N]; 4] {
        let (first, second) = r.split_at(r.len() / 2);
        let [mut sa, mut sb, mut sc, mut sd] = [[[0.0; N]; 2]; 4];
        let rows = first.chunks_exact(N).zip(second.chunks_exact(N));
        let rows = rows.zip(a.chunks_exact(N)).zip(b.chunks_exact(N));
        for (((((r, s), a), b), c), d) in rows.zip(c.chunks_exact(N)).zip(d.chunks_exact(N)) {
            let r = [self.load(r), self.load(s)];
            (sa, sb) = (self.add_both(sa, r, a), self.add_both(sb, r, b));
            (sc, sd) = (self.add_both(sc, r, c), self.add_both(sd, r, d));
        }
        [self.merge(sa), self.merge(sb), self.merge(sc), self.merge(sd)]
    }

    #[inline(always)]
    fn four_axpys(self, [a, b, c, d]: [&[i32]; 4], factors: [f32; 4], out: &mut [f32]) {
        let (first, second) = out.split_at_mut(out.len() / 2);
        let by = |k: usize| [[factors[k]; N]; 2];
        let rows = first.chunks_exact_mut(N).zip(second.chunks_exact_mut(N));
        let rows = rows.zip(a.chunks_exact(N)).zip(b.chunks_exact(N));
        for (((((r, s), a), b), c), d) in rows.zip(c.chunks_exact(N)).zip(d.chunks_exact(N)) {
            let sums = self.add_both([self.load(r), self.load(s)], by(0), a);
            let sums = self.add_both(self.add_both(sums, by(1), b), by(2), c);
            let sums = self.add_both(sums, by(3), d);
            r.copy_from_slice(&sums[0]);
            s.copy_from_slice(&sums[1]);
            // The barrier stops the compiler from vectorising across iterations, by shuffles.
            std::hint::black_box(());
        }
    }

    #[inline(always)]
    fn dots<'a>(self, column: impl Fn(usize) -> &'a [i32], r: &[f32], out: &mut [f64]) {
        let (last, run) = (out.len().saturating_sub(1), out.len().div_ceil(4));
        // Lanes are added up a batch later, as reading part of a register just stored would stall.
        let mut batch = [[[0.0; N]; 4]; BATCH];
        for first in (0..run).step_by(BATCH) {
            for (at, sums) in (first..run).zip(&mut batch) {
                let words = |k: usize| column((at + k * run).min(last));
                *sums = self.four_dots([words(0), words(1), words(2), words(3)], r);
            }
            for (at, sums) in (first..run).zip(std::hint::black_box(&batch)) {
                for (k, sums) in sums.iter().enumerate() {
                    let total = f64::from(total(sums));
                    out.get_mut(at + k * run).into_iter().for_each(|out| *out += total);
                }
            }
        }
    }

    #[inline(always)]
    fn axpys<'a>(self, column: impl Fn(usize) -> &'a [i32], factors: &[f32], out: &mut [f32]) {
        let (last, run) = (factors.len().saturating_sub(1), factors.len().div_ceil(4));
        for at in 0..run {
            let words = |k: usize| column((at + k * run).min(last));
            let by = |k: usize| factors.get(at + k * run).copied().unwrap_or(0.0);
            let columns = [words(0), words(1), words(2), words(3)];
            self.four_axpys(columns, [by(0), by(1), by(2), by(3)], out);
        }
    }
}

#[inline(always)]
fn total(lanes: &[f32]) -> f32 {
    let mut four = [lanes[0], lanes[1], lanes[2], lanes[3]];
    for part in lanes[4..].chunks_exact(4) {
        for i in 0..4 {
            four[i] += part[i];
        }
    }
    // Without the barrier, the final sum's pairing dictates a slower layout of the lanes.
    let four = std::hint::black_box(four);
    (four[0] + four[2]) + (four[1] + four[3])
}

/// Adds the product of `r` with each `column`, a band of dense ones, to `out`.
#[rustversion::attr(since(1.89), multiversion(targets("x86_64+avx512f", "x86_64+avx+avx2+fma")))]
#[rustversion::attr(before(1.89), multiversion(targets("x86_64+avx+avx2+fma")))]
pub fn dense_dots<'a, F: Fn(usize) -> &'a [i32]>(column: F, r: &[f32], out: &mut [f64]) {
    let fused = target_cfg_f!(target_feature = "fma");
    match target_cfg_f!(target_feature = "avx512f") {
        true => Register::<LINE> { fused }.dots(column, r, out),
        false => Register::<LANES> { fused }.dots(column, r, out),
    }
}

/// `out += sum_k factors[k] * column(k)`, for a band of dense columns.
#[rustversion::attr(since(1.89), multiversion(targets("x86_64+avx512f", "x86_64+avx+avx2+fma")))]
#[rustversion::attr(before(1.89), multiversion(targets("x86_64+avx+avx2+fma")))]
pub fn dense_axpys<'a, F: Fn(usize) -> &'a [i32]>(column: F, factors: &[f32], out: &mut [f32]) {
    let fused = target_cfg_f!(target_feature = "fma");
    match target_cfg_f!(target_feature = "avx512f") {
        true => Register::<LINE> { fused }.axpys(column, factors, out),
        false => Register::<LANES> { fused }.axpys(column, factors, out),
    }
}

/// [`dense_dots`], for sparse columns.
#[multiversion(targets("x86_64+avx+avx2+fma"))]
pub fn sparse_dots<'a, F: Fn(usize) -> &'a [i32]>(column: F, r: &[f32; BAND], out: &mut [f64]) {
    let register = Register::<LANES> { fused: target_cfg_f!(target_feature = "fma") };
    let mut batch = [[0.0; LANES]; 4 * BATCH];
    for (first, out) in (0..).step_by(batch.len()).zip(out.chunks_mut(batch.len())) {
        for (at, lanes) in (first..first + out.len()).zip(&mut batch) {
            let mut sums = [0.0; LANES];
            for x in column(at).chunks_exact(LANES) {
                let mut gathered = [0.0; LANES];
                for i in 0..LANES {
                    gathered[i] = r[x[i] as usize % BAND];
                }
                sums = register.add(sums, gathered, register.load(x), 0);
            }
            *lanes = sums;
        }
        let sums = std::hint::black_box(&batch);
        out.iter_mut().zip(sums).for_each(|(out, sums)| *out += f64::from(total(sums)));
    }
}

/// [`dense_axpys`], for sparse columns.
#[multiversion(targets("x86_64+avx+avx2+fma"))]
pub fn sparse_axpys<'a, F: Fn(usize) -> &'a [i32]>(
    column: F,
    factors: &[f32],
    out: &mut [f32; BAND],
) {
    for (at, &factor) in factors.iter().enumerate().filter(|(_, &factor)| factor != 0.0) {
        for x in column(at).chunks_exact(4) {
            let terms: [f32; 4] = std::array::from_fn(|i| factor * x[i] as f32);
            (0..4).for_each(|i| out[x[i] as usize % BAND] += terms[i]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    /// A processor runs one width only, so each is called here by name.
    fn check<const N: usize>(register: Register<N>) {
        let mut random = Random(5);
        for (rows, count) in [(1, 1), (33, 6), (295, 75)] {
            let columns: Vec<Vec<f64>> = (0..count).map(|_| random.vector(rows)).collect();
            let mut words = vec![Vec::new(); count];
            columns.iter().zip(&mut words).for_each(|(x, words)| pack_dense(x, 0.0, TOP, words));
            let (by_row, by_column) = (random.vector(rows), random.vector(count));
            let singles = |x: &[f64]| x.iter().map(|&x| x as f32).collect::<Vec<_>>();
            let (mut r, mut dots) = (singles(&by_row), vec![0.0; count]);
            r.resize(rows.next_multiple_of(2 * LINE), 0.0);
            register.dots(|at| &words[at], &r, &mut dots);
            for (x, actual) in columns.iter().zip(dots) {
                let exact: f64 = x.iter().zip(&by_row).map(|(x, r)| x * r).sum();
                assert!((actual / TOP - exact).abs() < 1e-3);
            }
            let mut sums = vec![0.0; r.len()];
            register.axpys(|at| &words[at], &singles(&by_column), &mut sums);
            for (i, &actual) in sums[..rows].iter().enumerate() {
                let exact: f64 = columns.iter().zip(&by_column).map(|(x, b)| x[i] * b).sum();
                assert!((f64::from(actual) / TOP - exact).abs() < 1e-3);
            }
        }
    }

    #[test]
    fn every_width_of_register_gives_the_plain_products() {
        for fused in [false, true] {
            check(Register::<LANES> { fused });
            check(Register::<LINE> { fused });
        }
    }
}
