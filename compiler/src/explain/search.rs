//! What the planner has found for each join, in the words of the source.

use clp_front::language::network::JoinKind;
use clp_front::language::network::search::{KeyKind, LONGEST_BRIDGE, Operator, Precision, Side};
use clp_front::plan::search::{Bound, Key, Reason, Term};

use super::network::{NamedNetwork, feed_of};

impl NamedNetwork<'_> {
    /// The conditions of a join's index.
    pub fn index(&self, number: u32) -> Vec<String> {
        let Some(index) = &self.join(number).search.index else { return Vec::new() };
        let line = self.plan.line(number);
        let keys = index.keys.iter().map(|key| self.equality(&line, key));
        keys.chain(index.bounds.iter().map(|bound| self.comparison(&line, bound))).collect()
    }

    fn equality(&self, line: &[u32], key: &Key) -> String {
        let (entry, token) = (self.term(line, &key.entry), self.term(line, &key.token));
        match key.kind {
            KeyKind::Same => format!("{entry} = {token}"),
            KeyKind::Number => format!("{entry} = {token} as a number"),
            KeyKind::Text => format!("{entry} = {token} as text"),
            KeyKind::Member(Side::Entry) => format!("{token} in {entry}"),
            KeyKind::Member(_) => format!("{entry} in {token}"),
        }
    }

    /// The terms that are added stand on the left, and those that are subtracted on the right.
    fn comparison(&self, line: &[u32], bound: &Bound) -> String {
        let [left, right] = [false, true].map(|is_negated| {
            let terms = bound.summands.iter().filter(|summand| summand.is_negated == is_negated);
            Vec::from_iter(terms.map(|summand| self.term(line, &summand.term))).join(" + ")
        });
        format!("{left} {} {right}", if bound.precision == Precision::Strict { "<" } else { "<=" })
    }

    fn term(&self, line: &[u32], term: &Term) -> String {
        let call = |function: &str, terms: &[Term]| {
            format!("({function} {})", Vec::from_iter(terms.iter().map(|it| self.term(line, it))).join(" "))
        };
        match term {
            Term::Place(place) => self.place(line, *place),
            Term::Constant(constant) => constant.to_string(),
            Term::Arithmetic(Operator::Add, terms) => call("+", terms),
            Term::Arithmetic(Operator::Subtract, terms) => call("-", terms),
            Term::Arithmetic(Operator::Multiply, terms) => call("*", terms),
            Term::List(terms) => call("create$", terms),
            Term::Call(function, _) => self.explainer.quote(self.program.functions[*function].span),
        }
    }

    /// The patterns that link the product which a join is a part of, if every way on from its start leads to one.
    pub fn bridge(&self, number: u32) -> Option<String> {
        let line = self.plan.line(number);
        let mut starts = (0..LONGEST_BRIDGE).zip(line.iter().rev());
        let mut links = starts.find_map(|(above, &start)| {
            self.links(start, 0).filter(|_| self.links(number, above).is_some_and(|it| it != [number]))
        })?;
        links.sort_unstable();
        let mut names = Vec::from_iter(links.into_iter().map(|link| self.heading(link)));
        names.dedup();
        Some(names.join(" and "))
    }

    /// `distance` is that of the join from the start of the product.
    fn links(&self, number: u32, distance: u8) -> Option<Vec<u32>> {
        let join = self.join(number);
        if join.search.bridges >> distance & 1 != 0 {
            return (!self.is_linked(number)).then(|| vec![number]);
        }
        let goes_on = distance < LONGEST_BRIDGE && matches!(join.kind, JoinKind::Positive(_));
        let successors = self.successors[number as usize].iter().map(|&it| self.links(it, distance + 1));
        goes_on.then(|| successors.collect::<Option<Vec<_>>>())?.map(|links| links.concat())
    }

    /// Whether its tokens must be made and deleted in order, since they lead to a group or give logical support.
    fn is_linked(&self, number: u32) -> bool {
        let (join, position) = (self.join(number), self.plan.line(number).len() - 1);
        let mut below = vec![join];
        let mut successors = self.successors[number as usize].clone();
        while let Some(next) = successors.pop() {
            below.push(self.join(next));
            successors.extend(&self.successors[next as usize]);
        }
        below.into_iter().any(|join| match join.kind {
            JoinKind::End { logical, .. } => usize::from(logical) >= position,
            kind => matches!(kind, JoinKind::Feed(_)),
        })
    }

    /// Whether it meets every fact of its pattern with every match before it.
    pub fn lacks_index(&self, number: u32) -> bool {
        let (join, line) = (self.join(number), self.plan.line(number));
        let is_pattern = |&number: &u32| matches!(self.join(number).kind, JoinKind::Positive(_));
        join.key.is_empty()
            && join.search.index.is_none()
            && join.kind.right_input().is_some()
            && feed_of(self.plan, join).is_none()
            && line.iter().rev().skip(1).any(is_pattern)
            && self.bridge(number).is_none()
    }

    pub fn why_no_index(&self, number: u32) -> String {
        let obstacles = &self.explainer.optimised.rules.obstacles;
        let Ok(at) = obstacles.binary_search_by_key(&number, |obstacle| obstacle.join) else {
            return match &self.join_tests(number, &self.join(number).tests)[..] {
[] => "nothing relates it to the patterns above, so each of its facts goes with each of their matches".into(),
tests => format!("there is no equality or range between this pattern and those above in {}", tests.join(", ")),
};
        };
        let test = self.join_tests(number, std::slice::from_ref(&obstacles[at].test)).concat();
        let reason = match obstacles[at].reason {
            Reason::Opaque => "it has effects, uses the engine, or may not end",
            Reason::MayFail => "it could fail for some pair, and an error is never skipped",
            Reason::Global => "it reads a global that could change under an index",
        };
        format!("{test} stands in the way: {reason}")
    }
}
