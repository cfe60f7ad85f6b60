//! Whether successive shortest paths will end soon enough to beat the other methods.

use crate::tuning;

/// Projects the work that is left from the progress in two measures: the amount routed, and the nodes balanced. Either
/// may mislead alone, where one path carries most of the flow or two nodes need many paths.
pub(super) struct Forecast {
    /// The work of one pass over the network.
    pass: f64,
    totals: [f64; 2],
    /// The work and the progress at the last review, and the searches since.
    spent: f64,
    done: [f64; 2],
    searches: f64,
    next_review: usize,
}

impl Forecast {
    pub(super) fn new(pass: usize, totals: [f64; 2]) -> Self {
        Self { pass: pass as f64, totals, spent: 0.0, done: [0.0; 2], searches: 0.0, next_review: pass }
    }

    pub(super) fn allows_search(&mut self, spent: usize, done: [f64; 2]) -> bool {
        let allowed = spent < self.next_review || self.review(spent as f64, done);
        self.searches += 1.0;
        allowed
    }

    fn review(&mut self, spent: f64, done: [f64; 2]) -> bool {
        let recent = spent - self.spent;
        let at_this_rate = [0, 1]
            .map(|measure| (self.totals[measure] - done[measure]) / (done[measure] - self.done[measure]) * recent);
        // The last searches cover the network. The rest will cost about the geometric mean of that and the present size.
        let growth = (self.searches * self.pass / recent).sqrt().clamp(1.0, tuning::GREATEST_SEARCH_GROWTH);
        (self.spent, self.done, self.searches, self.next_review) =
            (spent, done, 0.0, (spent * tuning::REVIEW_GROWTH) as usize);
        let passes = ((self.pass / tuning::ARC_WORK as f64).sqrt() / tuning::ROOT_WORK_A_LOCAL_PASS)
            .max(tuning::LEAST_LOCAL_PASSES);
        let left = growth * at_this_rate[0].min(at_this_rate[1]);
        let budgets = if left < tuning::LEFT_WHEN_FINISHING * spent { tuning::FINISHING_BUDGETS.get() } else { 1 };
        spent + left < passes.min((budgets * tuning::LOCAL_PASSES.get()) as f64) * self.pass
    }
}
