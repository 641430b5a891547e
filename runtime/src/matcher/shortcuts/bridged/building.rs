//! Building a bridge once a product is large, and taking it down again.

use super::{Bridge, LARGE_PRODUCT, SEVERAL, Stage, identity};
use crate::index::{Index, WordMap};
use crate::matcher::network::join::{Join, Role};
use crate::matcher::shortcuts::watch::Needs;
use crate::matcher::shortcuts::{Among, postponed};
use crate::matcher::store::token::Partial;
use crate::matcher::{Host, Matcher};

/// Comes after a join has made many tokens at once. Builds a bridge from there if that is due, and tells whether it has.
pub(crate) fn review<H: Host>(host: &mut H, number: u32) -> bool {
    let matcher = host.matcher_mut();
    let Some(paths) = matcher.paths_to_links(number) else { return false };
    let size = |join: u32, among| matcher.size_of(join, among);
    let product: usize =
        paths.iter().flat_map(|path| &path[1..]).map(|&join| size(join, Among::Tokens)).sum();
    let entries: usize = paths.iter().flatten().map(|&join| size(join, Among::Entries)).sum();
    let tokens = &matcher.store.tokens;
    let waiting =
        || matcher.joins[number].tokens.heads().flat_map(|it| tokens.list(it, |token| token.in_chain.next));
    let is_due = product >= LARGE_PRODUCT.max(3 * (entries + size(number, Among::Tokens)))
        && waiting().filter(|&token| matcher.store.is_token_current(token)).nth(SEVERAL - 1).is_some();
    if !is_due || !matcher.shortcuts.of_mut(number).bridging.allows(product) {
        return false;
    }
    postponed::stop_all(host);
    let matcher = host.matcher_mut();
    let is_built = matcher.build_bridge(paths);
    if !is_built {
        matcher.shortcuts.of_mut(number).bridging.fail(product);
    }
    is_built
}

impl<H: Host> Matcher<H> {
    fn build_bridge(&mut self, paths: Vec<Vec<u32>>) -> bool {
        let (mut needs, mut tables, mut stages) = (Needs::default(), Vec::new(), Vec::<Stage>::new());
        let now = self.store.tick();
        for &join in paths.iter().flatten() {
            if stages.iter().all(|stage| stage.join != join) {
                stages.push(Stage { join, since: now, latest: now });
            }
        }
        // A bridge that lies wholly within the new one becomes a part of it.
        let mut inner =
            Vec::from_iter(stages.iter().filter_map(|stage| self.shortcuts.of(stage.join)?.bridge));
        inner.sort_unstable();
        inner.dedup();
        let mut inner_stages =
            inner.iter().flat_map(|&at| &self.shortcuts.bridges[at]).flat_map(|it| &it.stages);
        let are_within = inner_stages.all(|own| stages.iter().any(|stage| stage.join == own.join));
        let links =
            Vec::from_iter(paths.into_iter().map(|path| self.plan_link(path, &mut tables, &mut needs)));
        if !are_within || !self.watch(&needs) {
            return false;
        }
        for old in Vec::from_iter(inner.into_iter().filter_map(|at| self.shortcuts.bridges[at].take())) {
            self.stop_watching(&old.needs);
            for own in &old.stages[1..] {
                stages
                    .iter_mut()
                    .filter(|stage| stage.join == own.join)
                    .for_each(|stage| stage.since = own.since);
            }
        }
        let ends = links.iter().flat_map(|link| self.successors(link.join()));
        for end in Vec::from_iter(ends.filter(|&join| self.joins[join].role == Role::End)) {
            // Stamps will no longer tell the order of the matches that have fired.
            self.keep_matches(end);
        }
        let bridges = &mut self.shortcuts.bridges;
        let at = bridges.iter().position(Option::is_none).unwrap_or(bridges.len());
        bridges.resize_with(bridges.len().max(at + 1), || None);
        for &Stage { join, .. } in &stages {
            self.forget_tactics(join);
            (self.shortcuts.of_mut(join).bridge, self.joins[join].patience) = (Some(at), [0; 2]);
        }

        let mut bridge = Bridge { stages, links, tables, tokens: WordMap::default(), swept_len: 0, needs };
        self.fill_bridge(&mut bridge);
        self.shortcuts.bridges[at] = Some(Box::new(bridge));
        true
    }

    /// Files all that its joins hold.
    fn fill_bridge(&mut self, bridge: &mut Bridge) {
        let hand = self.store.hand;
        bridge.tables.iter_mut().for_each(|table| table.index = Index::default());
        bridge.tokens = WordMap::default();
        let latest = self.store.clock.min(self.store.horizon);
        for at in 0..bridge.stages.len() {
            let Stage { join: number, since, .. } = bridge.stages[at];
            bridge.stages[at] = Stage { join: number, since: since.min(self.store.clock), latest };
            for token in self.tokens_at(number).into_iter().rev() {
                let held = self.store.tokens[token];
                if at == 0 {
                    self.store.load_token(token, self.joins[number].position);
                    self.file_in_bridge(bridge, number, Among::Tokens, token.index());
                } else {
                    bridge.tokens.insert(identity(number, held.partial), (token, held.stamp));
                }
            }
            for entry in self.entries_in(self.joins[number].memory) {
                self.store.hold(self.joins[number].position, entry);
                self.file_in_bridge(bridge, number, Among::Entries, entry.index());
            }
        }
        self.store.hand = hand;
    }

    pub(crate) fn refill_bridges(&mut self) {
        for at in 0..self.shortcuts.bridges.len() {
            if let Some(mut bridge) = self.shortcuts.bridges[at].take() {
                self.fill_bridge(&mut bridge);
                self.shortcuts.bridges[at] = Some(bridge);
            }
        }
    }

    pub(crate) fn bridged_joins_that_watch(&self, memory: u32) -> Vec<u32> {
        let bridges = self.shortcuts.bridges.iter().flatten();
        bridges.filter(|bridge| bridge.needs.has(memory)).map(|bridge| bridge.first_join()).collect()
    }

    /// Gives the joins of some bridges back to the ordinary steps, with all the tokens that those would have made.
    pub(crate) fn dismantle_bridges(&mut self, concerns: &dyn Fn(u32) -> bool) {
        for at in 0..self.shortcuts.bridges.len() {
            let is_concerned =
                |bridge: &mut Box<Bridge>| bridge.stages.iter().any(|stage| concerns(stage.join));
            if let Some(mut bridge) = self.shortcuts.bridges[at].take_if(is_concerned) {
                let hand = self.store.hand;
                self.make_all_tokens(&mut bridge);
                self.put_tokens_in_turn(&bridge);
                self.stop_watching(&bridge.needs);
                bridge.stages.iter().for_each(|stage| self.shortcuts.of_mut(stage.join).bridge = None);
                self.store.hand = hand;
            }
        }
    }

    fn make_all_tokens(&mut self, bridge: &mut Bridge) {
        for Stage { join: number, latest, .. } in bridge.stages.clone() {
            if bridge.links.iter().any(|link| link.join() == number) {
                continue;
            }
            let Join { position, memory, .. } = self.joins[number];
            let successors = Vec::from_iter(self.successors(number));
            for parent in self.tokens_at(number) {
                self.store.load_token(parent, position);
                let hash = self.key_in_hand(number);
                let mut next = self.memories[memory].entries.head(hash).oldest;
                while let Some(entry) = self.search(number, hash, next).entry.get() {
                    next = self.store.entries[entry].in_chain.next;
                    self.store.hold(position, entry);
                    if self.store.entries[entry].stamp <= latest {
                        successors
                            .iter()
                            .for_each(|&it| _ = self.token_for(bridge, it, Partial { parent, entry }));
                    }
                }
            }
        }
    }
}
