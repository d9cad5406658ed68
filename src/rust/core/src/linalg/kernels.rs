//! The inner loops, compiled once for each instruction set and chosen at run time.
//!
//! Each sums in a fixed order and none fuses a multiplication with an addition, so every version
//! returns the same bits. On ARM the baseline, NEON, is the only version.

use multiversion::multiversion;

/// Single-precision columns are padded with zeros to a multiple of this length.
pub const LANES: usize = 8;
/// The width of the rows that [`weighted_rows`] sums: one cache line.
pub const BLOCK: usize = 32;

/// Sums `term(a[i], b[i])` in independent lanes, which lets the compiler use vector registers.
#[inline(always)]
fn reduce(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    const WIDTH: usize = 16;
    let b = &b[..a.len()];
    let mut lanes = [0.0; WIDTH];
    let (wide_a, wide_b) = (a.chunks_exact(WIDTH), b.chunks_exact(WIDTH));
    let tail = wide_a.remainder().iter().zip(wide_b.remainder());
    let tail: f64 = tail.map(|(&a, &b)| term(a, b)).sum();
    for (a, b) in wide_a.zip(wide_b) {
        for i in 0..WIDTH {
            lanes[i] += term(a[i], b[i]);
        }
    }
    // Without the barrier, the final sum's pairing dictates a slower layout of the loop's lanes.
    let lanes = std::hint::black_box(lanes);
    let quad: [f64; 4] =
        std::array::from_fn(|i| (lanes[i] + lanes[i + 4]) + (lanes[i + 8] + lanes[i + 12]));
    (quad[0] + quad[2]) + (quad[1] + quad[3]) + tail
}

#[multiversion(targets("x86_64+avx+avx2"))]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    reduce(a, b, |a, b| a * b)
}

/// `(x - centre)' r`. Centring first keeps the digits of a column whose mean dwarfs its spread.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn centred_dot(x: &[f64], centre: f64, r: &[f64]) -> f64 {
    reduce(x, r, |x, r| (x - centre) * r)
}

/// The weighted sum of squares of `x - centre`.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn centred_squares(x: &[f64], centre: f64, weights: &[f64]) -> f64 {
    reduce(x, weights, |x, w| w * (x - centre) * (x - centre))
}

/// `out += factor * (x - centre)`.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn centred_axpy(factor: f64, x: &[f64], centre: f64, out: &mut [f64]) {
    for (out, x) in out.iter_mut().zip(x) {
        *out += factor * (x - centre);
    }
}

/// `out += factor * x`.
pub fn axpy(factor: f64, x: &[f64], out: &mut [f64]) {
    centred_axpy(factor, x, 0.0, out);
}

/// The largest absolute value, or 0 of an empty slice.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn max_abs(x: &[f64]) -> f64 {
    // Non-negative floats are ordered as their bits are, and integer maxima vectorise.
    f64::from_bits(x.iter().fold(0, |top, x| top.max(x.abs().to_bits())))
}

/// The places of the values that are not 0. Runs of zeros are passed over a block at a time.
pub fn non_zeros(values: &[f64]) -> Vec<usize> {
    const RUN: usize = 16;
    let mut places = Vec::new();
    for (run, block) in values.chunks(RUN).enumerate() {
        if block.iter().fold(0, |bits, value| bits | value.to_bits()) != 0 {
            places.extend((0..block.len()).filter(|&i| block[i] != 0.0).map(|i| run * RUN + i));
        }
    }
    places
}

/// The least and the greatest value.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn range(x: &[f64]) -> (f64, f64) {
    let (mut low, mut high) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    let wide = x.chunks_exact(LANES);
    let tail = wide.remainder();
    for x in wide {
        for i in 0..LANES {
            low[i] = if x[i] < low[i] { x[i] } else { low[i] };
            high[i] = if x[i] > high[i] { x[i] } else { high[i] };
        }
    }
    let (low, high) = std::hint::black_box((low, high));
    (
        low.iter().chain(tail).fold(f64::INFINITY, |low, &x| low.min(x)),
        high.iter().chain(tail).fold(f64::NEG_INFINITY, |high, &x| high.max(x)),
    )
}

/// Rounds `(x - centre) * factor`, which must fit in 16 bits, to the nearest integers.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn quantise(x: &[f64], centre: f64, factor: f64, out: &mut [i16]) {
    // Adding this leaves the rounded value in the low bits, and unlike a cast it vectorises.
    const SHIFT: f64 = (3u64 << 51) as f64;
    for (out, x) in out.iter_mut().zip(x) {
        *out = ((x - centre) * factor + SHIFT).to_bits() as i16;
    }
}

/// `sum_i weights[i] * rows[i]`.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn weighted_rows(rows: &[[i16; BLOCK]], weights: &[f32]) -> [f32; BLOCK] {
    let mut sums = [0.0; BLOCK];
    for (row, weight) in rows.iter().zip(weights) {
        for i in 0..BLOCK {
            sums[i] += weight * f32::from(row[i]);
        }
    }
    sums
}

/// Rounds a number of size about 1 or less. Subnormal results would slow the kernels down.
pub fn to_single(value: f64) -> f32 {
    if value.abs() < 1e-18 {
        0.0
    } else {
        value as f32
    }
}

/// `values * factor` in single precision, padded for the kernels.
pub fn narrow(values: &[f64], factor: f64) -> Vec<f32> {
    let mut out = vec![0.0; values.len().next_multiple_of(LANES)];
    out.iter_mut().zip(values).for_each(|(out, value)| *out = to_single(value * factor));
    out
}

/// The largest size among `values`, and them in that unit, as [`narrow`] gives them.
pub fn normalise(values: &[f64]) -> (f64, Vec<f32>) {
    let size = max_abs(values).max(f64::MIN_POSITIVE);
    (size, narrow(values, size.recip()))
}

/// `out += sum_c factors[c] * columns[c]`, with one pass over `out` for four columns.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn axpy_four(factors: [f32; 4], columns: [&[f32]; 4], out: &mut [f32]) {
    let [a, b, c, d] = columns.map(|column| &column[..out.len()]);
    for (i, out) in out.iter_mut().enumerate() {
        *out += (factors[0] * a[i] + factors[1] * b[i]) + (factors[2] * c[i] + factors[3] * d[i]);
    }
}

/// The products of four padded columns with `r`, with one pass over `r`.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn dot_four(columns: [&[f32]; 4], r: &[f32]) -> [f32; 4] {
    let mut lanes = [[0.0f32; LANES]; 4];
    let [a, b, c, d] = columns.map(|column| column[..r.len()].chunks_exact(LANES));
    for ((((r, a), b), c), d) in r.chunks_exact(LANES).zip(a).zip(b).zip(c).zip(d) {
        for (lanes, x) in lanes.iter_mut().zip([a, b, c, d]) {
            for i in 0..LANES {
                lanes[i] += x[i] * r[i];
            }
        }
    }
    std::hint::black_box(lanes)
        .map(|s| ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7])))
}
