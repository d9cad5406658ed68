//! A fixed split of each set's weight among its variables, which clears most zero sets unseen.
//!
//! Set `g` allows variable `j` the amount `rate_g * claim_j`, and these amounts have the norm `w_g`.
//! Zero sets absorb all of their variables if each one's excess is within what they allow it.

use super::Terms;
use crate::linalg::non_zeros;

/// Covers the rounding of a variable's total, and of taking terms out of it again.
const MARGIN: f64 = 1e-9;

pub struct FixedSplit {
    /// A variable in few sets has a large claim on each.
    claim: Vec<f64>,
    rate: Vec<f64>,
    /// For each variable, the sum of its sets' rates.
    total: Vec<f64>,
}

impl FixedSplit {
    pub fn new(terms: &Terms) -> Self {
        let Terms { members, owners, weight, .. } = terms;
        let claim: Vec<f64> = (0..owners.rows())
            .map(|j| (owners.span(j).len().max(1) as f64).sqrt().recip())
            .collect();
        let rate: Vec<f64> = (0..weight.len())
            .map(|set| weight[set] / members.squares(set, &claim).sqrt())
            .collect();
        let total = (0..claim.len()).map(|j| (1.0 - MARGIN) * owners.sum(j, &rate)).collect();
        Self { claim, rate, total }
    }

    /// Clears the excess that the sets of size 0 absorb in this way. A variable that asks for more
    /// withdraws its sets, which may leave others short. Beyond one scan, only those cost time.
    pub fn absorb(&self, terms: &Terms, size: &[f64], excess: &mut [f64]) {
        // What each variable is allowed beyond its excess. Infinite once that no longer matters.
        let slack = excess.iter().zip(&self.claim).zip(&self.total);
        let slack = slack.map(
            |((&excess, claim), total)| {
                if excess > 0.0 {
                    total - excess / claim
                } else {
                    f64::INFINITY
                }
            },
        );
        let mut slack: Vec<f64> = slack.collect();
        let mut withdrawn = vec![false; size.len()];
        for set in non_zeros(size) {
            withdrawn[set] = true;
            terms.members.spread(set, -self.rate[set], &mut slack);
        }
        let mut short: Vec<usize> = (0..slack.len()).filter(|&j| slack[j] < 0.0).collect();
        short.iter().for_each(|&j| slack[j] = f64::INFINITY);
        let mut kept = Vec::new();
        while let Some(j) = short.pop() {
            kept.push((j, excess[j]));
            let fresh = |&set: &usize| !std::mem::replace(&mut withdrawn[set], true);
            for set in terms.owners.row(j).filter(fresh) {
                let rate = self.rate[set];
                for other in terms.members.row(set) {
                    slack[other] -= rate;
                    if slack[other] < 0.0 {
                        slack[other] = f64::INFINITY;
                        short.push(other);
                    }
                }
            }
        }
        excess.fill(0.0);
        kept.into_iter().for_each(|(j, amount)| excess[j] = amount);
    }
}
