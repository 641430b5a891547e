//! Beta memories: the tokens on the left of a join, chained by the hash of their key.
//!
//! Many joins get no new entry while they hold tokens, so a beta memory starts as one chain and is spread
//! out only when an entry comes to search it. Until then, making and deleting a token touches nothing
//! but its newest neighbour.

use super::{Token, TokenId};
use crate::rules::arena::{Arena, Id};
use crate::rules::hash::Hash;

#[derive(Default)]
#[repr(C)]
pub(super) struct BetaMemory {
    /// The newest token of each chain, once there is more than one chain.
    chains: Box<[TokenId]>,
    only_chain: TokenId,
    pub(super) len: u32,
}

impl BetaMemory {
    /// The newest token of the chain for a hash.
    #[inline(always)]
    pub(super) fn chain(&mut self, hash: Hash) -> &mut TokenId {
        let mask = self.chains.len().wrapping_sub(1);
        self.chains.get_mut(hash.index(mask)).unwrap_or(&mut self.only_chain)
    }

    /// Like `chain`, for a search, which first makes sure that chains are short.
    #[inline(always)]
    pub(super) fn chain_to_search(&mut self, hash: Hash, tokens: &mut Arena<Token>) -> TokenId {
        const FEW: usize = 2;
        if 2 * self.len as usize > self.chains.len() + 2 * FEW && hash != Hash::OF_NO_KEY {
            self.spread(tokens);
        }
        *self.chain(hash)
    }

    /// Keeps the order of tokens with equal hashes, as those were in one chain.
    #[cold]
    #[inline(never)]
    fn spread(&mut self, tokens: &mut Arena<Token>) {
        let chains = vec![Id::NONE; (4 * self.len as usize).next_power_of_two()];
        let old = std::mem::replace(&mut self.chains, chains.into());
        for newest in old.into_iter().chain([std::mem::take(&mut self.only_chain)]) {
            let mut older = tokens.list(newest, |token| token.in_list.next).last();
            while let Some(token) = older {
                older = tokens[token].in_list.previous.get();
                let next = std::mem::replace(self.chain(Hash(tokens[token].filing)), token);
                tokens.view().prepend(token, next, |token| &mut token.in_list);
            }
        }
    }

    /// In no particular order.
    pub(super) fn tokens(&self, tokens: &Arena<Token>) -> Vec<TokenId> {
        let chains = self.chains.iter().chain([&self.only_chain]);
        chains.flat_map(|&newest| tokens.list(newest, |token| token.in_list.next)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_finds_equal_keys_newest_first_in_a_short_chain() {
        let (mut memory, mut tokens) = (BetaMemory::default(), Arena::default());
        for number in 0..100 {
            let hash = Hash::of_bits(1 + number % 25);
            let token = tokens.insert(Token { filing: hash.0, stamp: number, ..Token::default() });
            let next = std::mem::replace(memory.chain(hash), token);
            tokens.view().prepend(token, next, |token| &mut token.in_list);
            memory.len += 1;
        }
        let newest = memory.chain_to_search(Hash::of_bits(4), &mut tokens);
        let chain = tokens.list(newest, |token| token.in_list.next).map(|token| tokens[token].stamp);
        assert_eq!(chain.collect::<Vec<_>>(), [78, 53, 28, 3]);
    }
}
