//! A plan that has yet to move all of the mass, with the amounts listed by partner.

use bidflow_internal::NONE;

/// An amount that a line sends to a partner.
#[derive(Clone, Copy)]
pub(super) struct Load {
    pub(super) line: u32,
    /// The partner's next load.
    pub(super) next: u32,
    pub(super) amount: i64,
}

pub(super) struct Plan {
    /// What each line has left to send, and each partner to receive. The totals are equal.
    pub(super) surplus: Vec<i64>,
    pub(super) deficit: Vec<i64>,
    pub(super) loads: Vec<Load>,
    pub(super) first_load: Vec<u32>,
}

impl Plan {
    pub(super) fn new(surplus: Vec<i64>, deficit: Vec<i64>) -> Self {
        Self { loads: Vec::new(), first_load: vec![NONE; deficit.len()], surplus, deficit }
    }

    pub(super) fn unsent(&self) -> i64 {
        self.surplus.iter().sum()
    }

    pub(super) fn lines_with_surplus(&self) -> Vec<u32> {
        (0..self.surplus.len() as u32).filter(|&line| self.surplus[line as usize] > 0).collect()
    }

    pub(super) fn count_deficits(&self) -> usize {
        self.deficit.iter().filter(|&&deficit| deficit > 0).count()
    }

    #[inline]
    pub(super) fn loads_of(&self, partner: usize) -> impl Iterator<Item = &Load> {
        let load = |place: u32| self.loads.get(place as usize);
        std::iter::successors(load(self.first_load[partner]), move |last| load(last.next))
    }

    /// Adds to a pair's amount. The pair may then have several loads, until the next [`Self::tidy`].
    #[inline]
    pub(super) fn add(&mut self, line: u32, partner: u32, amount: i64) {
        let first = &mut self.first_load[partner as usize];
        if let Some(load) = self.loads.get_mut(*first as usize).filter(|load| load.line == line) {
            load.amount += amount;
        } else {
            let next = std::mem::replace(first, self.loads.len() as u32);
            self.loads.push(Load { line, next, amount });
        }
    }

    /// Leaves one load for each pair that has an amount, in the order of the partners.
    pub(super) fn tidy(&mut self) {
        let mut kept: Vec<Load> = Vec::with_capacity(self.loads.len());
        let mut place_of_line = vec![NONE; self.surplus.len()];
        for partner in 0..self.deficit.len() {
            let first = kept.len() as u32;
            for load in self.loads_of(partner).filter(|load| load.amount > 0) {
                let place = &mut place_of_line[load.line as usize];
                if (first..kept.len() as u32).contains(place) {
                    kept[*place as usize].amount += load.amount;
                } else {
                    *place = kept.len() as u32;
                    kept.push(Load { next: *place + 1, ..*load });
                }
            }
            self.first_load[partner] = NONE;
            if let Some(last) = kept[first as usize..].last_mut() {
                (self.first_load[partner], last.next) = (first, NONE);
            }
        }
        self.loads = kept;
    }
}
