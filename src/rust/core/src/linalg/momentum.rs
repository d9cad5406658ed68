//! The extrapolation of accelerated gradient methods, with FISTA's sequence of weights.

pub struct Momentum(f64);

impl Default for Momentum {
    fn default() -> Self {
        Self(1.0)
    }
}

impl Momentum {
    /// Writes the next search point, which lies beyond `new` on the line from `old`.
    pub fn advance(&mut self, old: &[f64], new: &[f64], search: &mut [f64]) {
        let following = 0.5 + (0.25 + self.0 * self.0).sqrt();
        let carry = (std::mem::replace(&mut self.0, following) - 1.0) / following;
        for ((search, new), old) in search.iter_mut().zip(new).zip(old) {
            *search = new + carry * (new - old);
        }
    }
}
