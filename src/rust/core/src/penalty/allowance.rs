//! A fixed split of each set's weight among its variables, which settles most zero sets unseen.
//!
//! Set `g` allows variable `j` the amount `rate_g * claim_j`, and these amounts have the norm `w_g`.
//! Zero sets absorb all of their variables if each one's demand is within what they allow it.

use super::Terms;

pub struct Allowance {
    /// A variable in few sets has a large claim on each.
    claim: Vec<f64>,
    rate: Vec<f64>,
    /// For each variable, the sum of its sets' rates.
    total: Vec<f64>,
}

impl Allowance {
    pub fn new(terms: &Terms) -> Self {
        let Terms { members, owners, weight, .. } = terms;
        let claim: Vec<f64> = (0..owners.rows())
            .map(|j| (owners.span(j).len().max(1) as f64).sqrt().recip())
            .collect();
        let rate: Vec<f64> = (0..weight.len())
            .map(|set| weight[set] / members.squares(set, &claim).sqrt())
            .collect();
        // The margin covers the rounding of this sum, and of taking terms out of it again.
        let total = (0..claim.len()).map(|j| (1.0 - 1e-9) * owners.sum(j, &rate)).collect();
        Self { claim, rate, total }
    }

    /// Clears the demand that the sets of size 0 absorb in this way. A variable that asks for more
    /// withdraws its sets, which may leave others short. Beyond one scan, only those cost time.
    pub fn absorb(&self, terms: &Terms, size: &[f64], demand: &mut [f64]) {
        let mut left = self.total.clone();
        let mut withdrawn: Vec<bool> = size.iter().map(|&size| size > 0.0).collect();
        let is_short =
            |j: usize, left: &[f64]| demand[j] > 0.0 && demand[j] > self.claim[j] * left[j];
        for set in (0..size.len()).filter(|&set| withdrawn[set]) {
            terms.members.spread(set, -self.rate[set], &mut left);
        }
        let mut short: Vec<bool> = (0..left.len()).map(|j| is_short(j, &left)).collect();
        let mut queue: Vec<usize> = (0..left.len()).filter(|&j| short[j]).collect();
        while let Some(j) = queue.pop() {
            for set in
                terms.owners.row(j).filter(|&set| !std::mem::replace(&mut withdrawn[set], true))
            {
                for other in terms.members.row(set) {
                    left[other] -= self.rate[set];
                    if !short[other] && is_short(other, &left) {
                        short[other] = true;
                        queue.push(other);
                    }
                }
            }
        }
        demand
            .iter_mut()
            .zip(short)
            .filter(|(_, short)| !short)
            .for_each(|(demand, _)| *demand = 0.0);
    }
}
