//! A standing split of each set's weight among its variables, which clears most zero sets unseen.
//!
//! Set `g` allows variable `j` the amount `rate_g * claim_j`, and these amounts have the norm `w_g`.
//! Zero sets absorb all of their variables if each one's excess is within what they allow it.

use super::Terms;
use crate::linalg::{max_abs, non_zeros, sum};

/// Covers the rounding of a variable's total, and of taking terms out of it again.
const MARGIN: f64 = 1e-9;
/// A variable claims this share of the mean excess beyond its own, since excesses change.
const RESERVE: f64 = 0.2;
/// Claims stay within this factor of each other. Each level of nested sets can need its own scale.
const CLAIM_RANGE: f64 = 1e20;

pub struct StandingSplit {
    claim: Vec<f64>,
    pub rate: Vec<f64>,
    /// For each variable, the sum of its sets' rates.
    total: Vec<f64>,
}

impl StandingSplit {
    /// At first, a variable in few sets has a large claim on each.
    pub fn new(terms: &Terms) -> Self {
        let claim = |j: usize| (terms.owners.span(j).len().max(1) as f64).sqrt().recip();
        Self::from_claims(terms, (0..terms.l1.len()).map(claim).collect(), |_| true)
    }

    fn from_claims(terms: &Terms, claim: Vec<f64>, is_zero: impl Fn(usize) -> bool) -> Self {
        let Terms { members, owners, weight, .. } = terms;
        let rate = |set: usize| match is_zero(set) && weight[set] > 0.0 {
            true => weight[set] / members.squares(set, &claim).sqrt(),
            false => 0.0,
        };
        let rate: Vec<f64> = (0..weight.len()).map(rate).collect();
        let total = (0..claim.len()).map(|j| (1.0 - MARGIN) * owners.sum(j, &rate)).collect();
        Self { claim, rate, total }
    }

    /// One step of the power iteration towards the split that suits `excess` best. Steps add up along
    /// the path, on which the excess changes slowly.
    pub fn adapt(&mut self, terms: &Terms, size: &[f64], excess: &[f64]) {
        let reserve = RESERVE * sum(excess) / excess.len() as f64;
        let claim = |(excess, &total): (&f64, &f64)| {
            if total > 0.0 {
                (excess + reserve) / total
            } else {
                0.0
            }
        };
        let mut claim: Vec<f64> = excess.iter().zip(&self.total).map(claim).collect();
        let inverse = max_abs(&claim).recip();
        claim.iter_mut().for_each(|claim| *claim = (*claim * inverse).max(CLAIM_RANGE.recip()));
        *self = Self::from_claims(terms, claim, |set| size[set] == 0.0);
    }

    /// The variables whose excess the sets of size 0 do not absorb in this way. One that asks for more
    /// withdraws its sets, which may leave others short. Beyond one scan, only those cost time.
    /// `None` if the `cost` of those that follow in this way is above the `budget`.
    pub fn unabsorbed(
        &self,
        terms: &Terms,
        size: &[f64],
        excess: &[f64],
        cost: impl Fn(usize) -> usize,
        mut budget: usize,
    ) -> Option<Vec<usize>> {
        // What each variable is allowed beyond its excess. Infinite once that no longer matters.
        let slack = excess.iter().zip(&self.claim).zip(&self.total);
        let slack = slack.map(|((&excess, claim), total)| match excess > 0.0 {
            true => total - excess / claim,
            false => f64::INFINITY,
        });
        let mut slack: Vec<f64> = slack.collect();
        let mut withdrawn = vec![false; size.len()];
        for set in non_zeros(size) {
            withdrawn[set] = true;
            if self.rate[set] > 0.0 {
                terms.members.spread(set, -self.rate[set], &mut slack);
            }
        }
        let mut short: Vec<usize> = (0..slack.len()).filter(|&j| slack[j] < 0.0).collect();
        short.iter().for_each(|&j| slack[j] = f64::INFINITY);
        let mut next = 0;
        while let Some(&j) = short.get(next) {
            next += 1;
            let fresh = |&set: &usize| !std::mem::replace(&mut withdrawn[set], true);
            for set in terms.owners.row(j).filter(fresh) {
                let rate = self.rate[set];
                for other in terms.members.row(set) {
                    slack[other] -= rate;
                    if slack[other] < 0.0 {
                        slack[other] = f64::INFINITY;
                        short.push(other);
                        budget = budget.checked_sub(cost(other))?;
                    }
                }
            }
        }
        Some(short)
    }
}
