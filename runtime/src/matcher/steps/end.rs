//! The step at the end of a rule, which puts a match on the agenda.

use crate::matcher::agenda::Activation;
use crate::matcher::store::token::{Filing, Partial, TokenId};
use crate::matcher::{Event, Host};

pub(super) fn arrive<H: Host>(host: &mut H, number: u32, partial: Partial) {
    let matcher = host.matcher_mut();
    let join = &matcher.joins[number];
    if join.end.keeps_matches | join.end.is_announced {
        return arrive_in_full(host, number, partial);
    }
    let (level, stamp) = (join.memory, matcher.store.tick());
    matcher.enqueue(level, Activation { partial, stamp, end: number, kept: TokenId::NONE });
}

#[inline(never)]
fn arrive_in_full<H: Host>(host: &mut H, number: u32, partial: Partial) {
    let matcher = host.matcher_mut();
    let kept = match matcher.joins[number].end.keeps_matches {
        true => matcher.add_token(number, partial, Filing::under_number(0)),
        false => TokenId::NONE,
    };
    activate(host, number, partial, kept);
}

/// `kept` is the token of the match, if it has one.
#[inline(always)]
fn activate<H: Host>(host: &mut H, number: u32, partial: Partial, kept: TokenId) {
    let end = host.matcher().joins[number].end;
    if end.is_announced {
        host.notify(Event::Activating(end.rule as usize));
    }
    let matcher = host.matcher_mut();
    let level = matcher.joins[number].memory;
    let activation = Activation { partial, stamp: matcher.store.tick(), end: number, kept };
    matcher.enqueue(level, activation);
    matcher.mark_waiting(kept, level);
    if end.is_announced || matcher.links_all {
        let salience = matcher.agenda.salience(level);
        host.notify(Event::Activated(activation, salience));
    }
}

/// Activates the matches at an end join that have fired, newest first.
pub(crate) fn refresh<H: Host>(host: &mut H, number: u32) {
    host.matcher_mut().keep_matches(number);
    for kept in host.matcher().tokens_at(number) {
        let token = host.matcher().store.tokens[kept];
        if token.filing.number() == 0 {
            activate(host, number, token.partial, kept);
        }
    }
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::testing::Rig;

    #[test]
    fn a_match_that_has_fired_leaves_no_token_and_can_still_be_refreshed() {
        let mut rig = Rig::new("(other)");
        let end = rig.define("(a ?)")[0];
        rig.assert("a 1, a 2, a 3");
        assert_eq!((rig.fire().unwrap(), rig.fire().unwrap(), rig.tokens()), ("3".into(), "2".into(), 0));
        super::refresh(&mut rig, end);
        assert_eq!(rig.agenda(), "2 3 1");
    }
}
