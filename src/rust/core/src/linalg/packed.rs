//! Single-precision products with columns that are packed into 32-bit words.
//!
//! A packed value is its word read as an integer, whose low bits carry something else as well: a
//! second value in a dense column, and the row in a sparse one. So unpacking is all but free.

use multiversion::{multiversion, target::target_cfg_f};

/// The rows of a band. One band of a vector over the samples fits in the processor's first cache.
pub const BAND: usize = 4096;
/// A dense column packs twice this many rows into this many words: first the high halves.
pub const LANES: usize = 8;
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

/// Appends `(x - middle) * factor`, padded with zeros.
#[multiversion(targets("x86_64+avx+avx2+fma"))]
pub fn pack_dense(x: &[f64], middle: f64, factor: f64, words: &mut Vec<i32>) {
    let whole = x.chunks_exact(2 * LANES);
    let (rest, mut padded) = (whole.remainder(), [middle; 2 * LANES]);
    padded[..rest.len()].copy_from_slice(rest);
    for x in whole.chain((!rest.is_empty()).then_some(&padded[..])) {
        let mut group = [0; LANES];
        for i in 0..LANES {
            let second = with_low_bits((x[LANES + i] - middle) * factor, 0, 16);
            group[i] = with_low_bits((x[i] - middle) * factor, second >> 16 & 0xffff, 16);
        }
        words.extend_from_slice(&group);
    }
}

/// The word of a sparse column's `value` in a `row` of its band.
pub fn pack_sparse(row: usize, value: f64) -> i32 {
    with_low_bits(value, row as i32, BAND.ilog2())
}

/// One vector register. The compiler keeps to it only if each operation is a loop of its own.
type Lanes = [f32; LANES];

/// `a * b + c`, in one instruction where there is one.
#[inline(always)]
fn multiply_add(fused: bool, a: Lanes, b: Lanes, mut c: Lanes) -> Lanes {
    let fused = fused || cfg!(target_arch = "aarch64");
    for i in 0..LANES {
        c[i] = if fused { a[i].mul_add(b[i], c[i]) } else { a[i] * b[i] + c[i] };
    }
    c
}

/// The first values of some words, or with a `shift` of 16 their second.
#[inline(always)]
fn unpack(words: &[i32; LANES], shift: u32) -> Lanes {
    let mut values = [0.0; LANES];
    for i in 0..LANES {
        values[i] = (words[i] << shift) as f32;
    }
    values
}

#[inline(always)]
fn lanes<T>(chunk: &[T]) -> &[T; LANES] {
    chunk[..LANES].try_into().expect("the length is right")
}

/// Adds a dense column's `words` times `r` to the sums of its first and of its second values.
#[inline(always)]
fn add_products(fused: bool, words: &[i32], r: &[f32], sums: &mut [Lanes; 2]) {
    sums[0] = multiply_add(fused, unpack(lanes(words), 0), *lanes(r), sums[0]);
    sums[1] = multiply_add(fused, unpack(lanes(words), 16), *lanes(&r[LANES..]), sums[1]);
}

/// Adds a dense column's `words` times `factor` to `sums`, likewise.
#[inline(always)]
fn add_multiple(fused: bool, words: &[i32], factor: f32, sums: &mut [Lanes; 2]) {
    sums[0] = multiply_add(fused, unpack(lanes(words), 0), [factor; LANES], sums[0]);
    sums[1] = multiply_add(fused, unpack(lanes(words), 16), [factor; LANES], sums[1]);
}

#[inline(always)]
fn total(sums: [Lanes; 2]) -> f32 {
    // Without the barrier, the final sum's pairing dictates a slower layout of the loop's lanes.
    let s = std::hint::black_box(multiply_add(false, sums[0], [1.0; LANES], sums[1]));
    ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))
}

// The two loops below spell out their four columns. A loop over them would keep its sums in memory.

/// The products of four dense columns with `r`, with one pass over `r`.
#[inline(always)]
fn four_dots(fused: bool, [a, b, c, d]: [&[i32]; 4], r: &[f32]) -> [f32; 4] {
    let [mut sum_a, mut sum_b, mut sum_c, mut sum_d] = [[[0.0; LANES]; 2]; 4];
    let rows = r.chunks_exact(2 * LANES).zip(a.chunks_exact(LANES)).zip(b.chunks_exact(LANES));
    for ((((r, a), b), c), d) in rows.zip(c.chunks_exact(LANES)).zip(d.chunks_exact(LANES)) {
        add_products(fused, a, r, &mut sum_a);
        add_products(fused, b, r, &mut sum_b);
        add_products(fused, c, r, &mut sum_c);
        add_products(fused, d, r, &mut sum_d);
    }
    [total(sum_a), total(sum_b), total(sum_c), total(sum_d)]
}

/// `out += sum_k factors[k] * columns[k]`, with one pass over `out` for four dense columns.
#[inline(always)]
fn four_axpys(fused: bool, factors: [f32; 4], [a, b, c, d]: [&[i32]; 4], out: &mut [f32]) {
    let rows =
        out.chunks_exact_mut(2 * LANES).zip(a.chunks_exact(LANES)).zip(b.chunks_exact(LANES));
    for ((((out, a), b), c), d) in rows.zip(c.chunks_exact(LANES)).zip(d.chunks_exact(LANES)) {
        let mut sums = [*lanes(out), *lanes(&out[LANES..])];
        add_multiple(fused, a, factors[0], &mut sums);
        add_multiple(fused, b, factors[1], &mut sums);
        add_multiple(fused, c, factors[2], &mut sums);
        add_multiple(fused, d, factors[3], &mut sums);
        out.copy_from_slice(sums.as_flattened());
        // The barrier stops the compiler from vectorising across iterations, which takes shuffles.
        std::hint::black_box(());
    }
}

/// Adds the products of dense columns, a multiple of four of them, with `r` to `out`.
#[multiversion(targets("x86_64+avx+avx2+fma"))]
pub fn dense_dots(columns: &[&[i32]], r: &[f32], out: &mut [f64]) {
    let fused = target_cfg_f!(target_feature = "fma");
    for (x, out) in columns.chunks_exact(4).zip(out.chunks_mut(4)) {
        let sums = four_dots(fused, [x[0], x[1], x[2], x[3]], r);
        out.iter_mut().zip(sums).for_each(|(out, sum)| *out += f64::from(sum));
    }
}

/// `out += sum_k factors[k] * columns[k]`, for a multiple of four dense columns.
#[multiversion(targets("x86_64+avx+avx2+fma"))]
pub fn dense_axpys(factors: &[f32], columns: &[&[i32]], out: &mut [f32]) {
    let fused = target_cfg_f!(target_feature = "fma");
    for (x, f) in columns.chunks_exact(4).zip(factors.chunks_exact(4)) {
        four_axpys(fused, [f[0], f[1], f[2], f[3]], [x[0], x[1], x[2], x[3]], out);
    }
}

/// The product of a band of a sparse column with `r`.
#[multiversion(targets("x86_64+avx+avx2+fma"))]
pub fn sparse_dot(column: &[i32], r: &[f32; BAND]) -> f32 {
    let fused = target_cfg_f!(target_feature = "fma");
    let wide = column.chunks_exact(LANES);
    let tail: f32 = wide.remainder().iter().map(|&x| x as f32 * r[x as usize % BAND]).sum();
    let mut sums = [0.0; LANES];
    for x in wide {
        let (x, mut gathered) = (lanes(x), [0.0; LANES]);
        for i in 0..LANES {
            gathered[i] = r[x[i] as usize % BAND];
        }
        sums = multiply_add(fused, unpack(x, 0), gathered, sums);
    }
    let s = std::hint::black_box(sums);
    ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7])) + tail
}

/// `out += factor * column`, for a band of a sparse column.
#[multiversion(targets("x86_64+avx+avx2+fma"))]
pub fn sparse_axpy(factor: f32, column: &[i32], out: &mut [f32; BAND]) {
    let wide = column.chunks_exact(4);
    wide.remainder().iter().for_each(|&x| out[x as usize % BAND] += factor * x as f32);
    for x in wide {
        let terms: [f32; 4] = std::array::from_fn(|i| factor * x[i] as f32);
        (0..4).for_each(|i| out[x[i] as usize % BAND] += terms[i]);
    }
}

/// Rounds a number of size about 1 or less. Subnormal results would slow the kernels down.
pub fn to_single(value: f64) -> f32 {
    const NEGLIGIBLE: f64 = 1e-18;
    if value.abs() < NEGLIGIBLE {
        0.0
    } else {
        value as f32
    }
}
