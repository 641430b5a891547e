//! The comparisons that a query's condition starts with: applying them to a row, and filing a row by them.

use clp_front::language::query::{MOST_COMPARISONS, Relation};

use super::Row;
use crate::index::key::{KeyMaker, below, coordinate};
use crate::index::{ANYWHERE, Keys, Point, Probe, UNBOUNDED};
use crate::value::Types;
use crate::{Kind, Value};

#[derive(Clone, Copy)]
struct Comparison<'a> {
    slot: usize,
    relation: Relation,
    value: &'a Value,
}

/// What a query's condition starts with.
pub(crate) struct Comparisons<'a> {
    all: [Comparison<'a>; MOST_COMPARISONS],
    len: usize,
}

impl<'a> Comparisons<'a> {
    /// `arguments` are a slot, a relation and a value for each, and `place_of` finds a slot among the values of a row.
    /// They end where the condition could fail for any row. None if it is false of all, and fails for none.
    #[inline(always)]
    pub(crate) fn read(arguments: &[&'a Value], place_of: impl Fn(&Value) -> Option<usize>) -> Option<Self> {
        let unused = Comparison { slot: 0, relation: Relation::Same, value: const { &Value::VOID } };
        let mut read = Self { all: [unused; MOST_COMPARISONS], len: 0 };
        for &[slot, relation, value] in arguments.as_chunks().0.iter().take(MOST_COMPARISONS) {
            let relation = Relation::ALL[relation.to_i64() as usize];
            let fits = match relation {
                _ if relation.is_numeric() => coordinate(value).is_some(),
                Relation::IsIn => value.kind() == Kind::Multifield,
                Relation::Holds => value.is(Types::FIELD),
                _ => value.kind() != Kind::Void,
            };
            match relation {
                Relation::Given if fits && value.is_true() => continue,
                Relation::Given if fits && read.len == 0 => return None,
                Relation::Given => break,
                _ => {}
            }
            let Some(slot) = place_of(slot).filter(|_| fits) else { break };
            (read.all[read.len], read.len) = (Comparison { slot, relation, value }, read.len + 1);
        }
        Some(read)
    }

    fn all(&self) -> &[Comparison<'a>] {
        &self.all[..self.len]
    }

    #[inline(always)]
    fn reject(&self, values: &[Value]) -> bool {
        self.all().iter().map(|it| it.holds_of(&values[it.slot])).find(|&it| it != Some(true))
            == Some(Some(false))
    }

    /// Gives the first row that they do not reject, and how many they have.
    #[inline(always)]
    pub(super) fn scan<'r>(
        &self,
        mut rows: impl Iterator<Item = (Row, &'r [Value])>,
    ) -> (Option<Row>, usize) {
        let (Comparison { slot, relation, value }, mut rejected) = (self.all[0], 0);
        let mut find = |differs: fn(&Value, &Value) -> bool| {
            rows.find(|(_, values)| {
                rejected += 1;
                !differs(&values[slot], value) && !self.reject(values)
            })
        };
        // Most rows fail the first comparison, which is most often one of these.
        let found = match relation {
            _ if self.len == 0 => return (rows.next().map(|it| it.0), 0),
            Relation::Same => find(|held, value| held != value),
            Relation::Equal if value.kind() == Kind::Integer => {
                find(|held, value| held.as_integer().is_some_and(|held| held != value.to_i64()))
            }
            _ => find(|_, _| false),
        };
        (found.map(|it| it.0), rejected)
    }

    pub(super) fn shape(&self) -> impl Iterator<Item = (usize, Relation)> + Clone {
        self.all().iter().map(|it| (it.slot, it.relation))
    }

    pub(super) fn probe(&self) -> Option<Probe> {
        let (keys, limits) = file(self.all().iter().map(|it| (it.relation, it.value)), true)?;
        Some(Probe { keys, limits, strays: KeyMaker::new(0).of_strays() })
    }
}

impl Comparison<'_> {
    /// None where the condition must be asked.
    #[inline(always)]
    fn holds_of(self, held: &Value) -> Option<bool> {
        let order = || held.as_number()?.partial_cmp(&self.value.as_number()?);
        Some(match self.relation {
            Relation::Same => held == self.value,
            Relation::Differs => held != self.value,
            Relation::Holds => held.as_multifield()?.contains(self.value),
            Relation::IsIn => held.is(Types::FIELD).then(|| self.value.fields().contains(held))?,
            Relation::Less => order()?.is_lt(),
            Relation::AtMost => order()?.is_le(),
            Relation::Equal => order()?.is_eq(),
            Relation::Unequal => order()?.is_ne(),
            Relation::AtLeast => order()?.is_ge(),
            Relation::Greater => order()?.is_gt(),
            Relation::Given => true,
        })
    }
}

/// The keys and the point of a row's slots, or the keys and the limits of a probe's values. None for a stray.
pub(super) fn file<'v>(
    compared: impl Iterator<Item = (Relation, &'v Value)>,
    is_probe: bool,
) -> Option<(Keys, Point)> {
    let (mut maker, mut has_list) = (KeyMaker::new(0), false);
    let mut point = if is_probe { UNBOUNDED } else { ANYWHERE };
    let mut coordinates = point.iter_mut();
    for (relation, value) in compared {
        match relation {
            Relation::Same => maker.add(value),
            Relation::Equal => maker.add_number(value)?,
            Relation::Holds | Relation::IsIn => {
                let mut unused = KeyMaker::new(0);
                let maker = if std::mem::replace(&mut has_list, true) { &mut unused } else { &mut maker };
                maker.add_membership(value.clone(), (relation == Relation::IsIn) == is_probe)?;
            }
            Relation::Unequal => _ = coordinate(value)?,
            Relation::Differs | Relation::Given => {}
            Relation::Less | Relation::AtMost | Relation::AtLeast | Relation::Greater => {
                let number = coordinate(value)?;
                let number =
                    if matches!(relation, Relation::Less | Relation::AtMost) { number } else { -number };
                let is_strict = is_probe && matches!(relation, Relation::Less | Relation::Greater);
                coordinates
                    .next()
                    .into_iter()
                    .for_each(|it| *it = if is_strict { below(number) } else { number });
            }
        }
    }
    Some((maker.finish(), point))
}
