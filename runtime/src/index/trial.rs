//! Deciding, as a program runs, whether an index is worth its upkeep.

/// Even a few scans of so many steps pay for an index.
pub(crate) const VERY_LONG_SCAN: usize = 1000;

/// What an index has saved, less what it has cost, in steps of a scan.
#[derive(Default)]
pub(crate) struct Account {
    balance: i64,
    /// How many more members it may take in for nothing. Its first filling pays off only later.
    allowance: usize,
    /// Whether one search has saved so much that the short ones no longer count.
    is_proven: bool,
}

impl Account {
    const OPENING: i64 = 1500;
    const INSERTION: i64 = 25;
    const SEARCH: i64 = 20;
    /// What asking the index costs, apart from its steps.
    pub(crate) const PROBE: u64 = 50;

    /// For an index over so many members.
    pub(crate) fn open(members: usize) -> Self {
        Self { balance: Self::OPENING + 2 * members as i64, allowance: 2 * members, is_proven: false }
    }

    pub(crate) fn is_overdrawn(&self) -> bool {
        self.balance < 0
    }

    pub(crate) fn charge_insertions(&mut self, count: usize) {
        let free = count.min(self.allowance);
        self.allowance -= free;
        self.balance -= (count - free) as i64 * Self::INSERTION;
    }

    pub(crate) fn charge_search(&mut self) {
        self.balance -= if self.is_proven { 0 } else { Self::SEARCH };
    }

    pub(crate) fn charge_steps(&mut self, steps: u64) {
        self.balance -= steps as i64;
    }

    /// The balance is bounded, so that an index whose use has passed is soon dropped.
    pub(crate) fn credit(&mut self, steps_saved: usize) {
        let saved = steps_saved as i64;
        self.is_proven |= steps_saved >= VERY_LONG_SCAN;
        self.balance =
            (self.balance + saved).min(self.balance.max(Self::OPENING + 2 * Self::INSERTION * saved));
    }
}

/// Spaces out the attempts at something that has not paid.
#[derive(Default)]
pub(crate) struct Backoff {
    chances_to_let_pass: u16,
    failures: u8,
    /// The size of the work when it last failed. At twice that, it is tried again at once.
    size: usize,
}

impl Backoff {
    pub(crate) fn allows(&mut self, size: usize) -> bool {
        self.chances_to_let_pass = self.chances_to_let_pass.saturating_sub(1);
        self.chances_to_let_pass == 0 || size > 2 * self.size
    }

    pub(crate) fn forgive(&mut self) {
        self.chances_to_let_pass = 0;
    }

    pub(crate) fn fail(&mut self, size: usize) {
        const MOST_FAILURES: u8 = 7;
        self.failures = (self.failures + 1).min(MOST_FAILURES);
        (self.chances_to_let_pass, self.size) = (4 << self.failures, size.max(self.size));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_that_is_filled_anew_for_each_search_runs_out_of_credit() {
        let mut account = Account::open(500);
        let overdrawn = [(); 3].map(|()| {
            account.charge_insertions(500);
            account.credit(500);
            account.is_overdrawn()
        });
        assert_eq!(overdrawn, [false, false, true]);
    }

    #[test]
    fn what_has_failed_is_tried_again_later_or_for_a_larger_size() {
        let mut backoff = Backoff::default();
        backoff.fail(100);
        assert!(backoff.allows(300));
        assert_eq!((0..).take_while(|_| !backoff.allows(100)).count(), 6);
    }
}
