//! Matrices with many rows and [`RANK`] columns.

use multiversion::multiversion;

/// Twice as many directions would save a further fifth of the products, at four times the set-up.
pub const RANK: usize = 16;
pub type Row = [f64; RANK];

/// `out += factor * row`.
#[inline(always)]
pub fn add_row(factor: f64, row: &Row, out: &mut Row) {
    for k in 0..RANK {
        out[k] += factor * row[k];
    }
}

/// `U' x`.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn combine_rows(rows: &[Row], x: &[f64]) -> Row {
    let mut out = [0.0; RANK];
    for (row, &x) in rows.iter().zip(x) {
        add_row(x, row, &mut out);
    }
    out
}

/// `out += U t`.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn combine_columns(rows: &[Row], t: &Row, out: &mut [f64]) {
    for (row, out) in rows.iter().zip(out) {
        let mut lanes = [0.0; 4];
        for i in 0..4 {
            lanes[i] = (row[i] * t[i] + row[i + 4] * t[i + 4])
                + (row[i + 8] * t[i + 8] + row[i + 12] * t[i + 12]);
        }
        // The barrier stops the compiler from vectorising across rows, which takes shuffles.
        let lanes = std::hint::black_box(lanes);
        *out += (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
    }
}

/// `U' diag(weights) U`.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn weighted_gram(rows: &[Row], weights: &[f64]) -> [Row; RANK] {
    /// So many rows stay in the first cache while each column of the result takes its turn.
    const RUN: usize = 128;
    let mut gram = [[0.0; RANK]; RANK];
    for (rows, weights) in rows.chunks(RUN).zip(weights.chunks(RUN)) {
        for (k, pair) in gram.chunks_exact_mut(2).enumerate() {
            let (mut first, mut second) = (pair[0], pair[1]);
            for (row, weight) in rows.iter().zip(weights) {
                add_row(weight * row[2 * k], row, &mut first);
                add_row(weight * row[2 * k + 1], row, &mut second);
            }
            (pair[0], pair[1]) = (first, second);
        }
    }
    gram
}
