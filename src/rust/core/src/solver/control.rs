//! What steers the Newton iteration: when it stops, and how much it is damped.

/// The solver gives up after this many iterations that lower neither the objective nor the gap,
/// which is enough for the damping to cross its whole range several times.
const PATIENCE: usize = 60;
/// Slower remedies are tried after this many iterations that do not lower the gap, and after twice
/// as many, and so on. A healthy lambda takes fewer.
const STUCK_AFTER: usize = 8;
/// The gap has fallen if it is below this share of its best, and the objective likewise.
const GAP_FALL: f64 = 0.9;
const MERIT_FALL: f64 = 1.0 - 1e-10;
/// A gap that is not worth lowering, however cheaply.
const EXACT: f64 = 1e-12;
/// A prediction's error can be as large as its gap, and after a step it is far smaller. So a
/// prediction stands only at this share of the tolerance.
const PREDICTION_SHARE: f64 = 1e-3;

/// Estimates serve for at most this many steps, and down to this gap.
const ESTIMATED_STEPS: usize = 8;
const LEAST_ESTIMATED_GAP: f64 = 1e-5;
/// The share of the gap that a step usually leaves.
const USUAL_FALL: f64 = 0.1;

/// The damping is the distance from optimality times a factor. It starts small enough to leave
/// Newton's step nearly whole, and stops where single precision ends.
const FIRST_DAMPING: f64 = 1e-2;
const LEAST_DAMPING: f64 = 1e-6;
/// Marquardt's updates: the factor falls after a full step, and rises faster after any other.
const DAMPING_FALL: f64 = 4.0;
const DAMPING_RISE: f64 = 10.0;

/// When to stop.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub tolerance: f64,
    /// The length of the trace at which the solver gives up.
    pub most_rows: usize,
    /// Steps go on below the tolerance until they have multiplied by this many columns in all.
    pub spare: usize,
}

impl Goal {
    /// The gap to stop at, given the columns that one more step would bring the total to.
    pub fn gap(&self, progress: &Progress, iteration: usize, columns: usize) -> f64 {
        match iteration {
            _ if columns < self.spare && progress.since_gap == 0 => self.tolerance.min(EXACT),
            0 => PREDICTION_SHARE * self.tolerance,
            _ => self.tolerance,
        }
    }

    /// Whether the step from this `gap` is to be evaluated exactly: if it should be the last, or if
    /// estimates have stopped helping.
    pub fn needs_exact(&self, progress: &Progress, iteration: usize, gap: f64) -> bool {
        gap * USUAL_FALL <= self.tolerance.max(LEAST_ESTIMATED_GAP)
            || iteration >= ESTIMATED_STEPS
            || progress.since_gap > 1
    }
}

/// The best gap and objective so far, and the iterations since they fell.
pub(super) struct Progress {
    gap: f64,
    merit: f64,
    pub since_gap: usize,
    idle: usize,
}

impl Progress {
    pub fn new() -> Self {
        Self { gap: f64::INFINITY, merit: f64::INFINITY, since_gap: 0, idle: 0 }
    }

    pub fn record(&mut self, gap: f64, merit: f64) {
        (self.since_gap, self.idle) = (self.since_gap + 1, self.idle + 1);
        if gap < GAP_FALL * self.gap {
            (self.gap, self.since_gap, self.idle) = (gap, 0, 0);
        }
        if merit < MERIT_FALL * self.merit {
            (self.merit, self.idle) = (merit, 0);
        }
    }

    pub fn is_stuck(&self) -> bool {
        self.since_gap >= STUCK_AFTER && self.since_gap.is_power_of_two()
    }

    pub fn has_stalled(&self) -> bool {
        self.idle > PATIENCE
    }
}

/// Levenberg and Marquardt's damping, for each unit of distance from optimality.
pub(super) struct Damping(pub f64);

impl Damping {
    pub fn new() -> Self {
        Self(FIRST_DAMPING)
    }

    pub fn update(&mut self, full_step: bool) {
        self.0 = match full_step {
            true => (self.0 / DAMPING_FALL).max(LEAST_DAMPING),
            false => self.0 * DAMPING_RISE,
        };
    }

    /// How much of their first step entering sets take. Many correlated ones can overshoot.
    pub fn entry(&self) -> f64 {
        (FIRST_DAMPING / self.0).min(1.0)
    }
}
