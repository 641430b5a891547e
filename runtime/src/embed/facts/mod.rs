//! Facts as Rust structs.

pub(super) mod dynamic;
mod id;
mod listener;
mod methods;
#[cfg(feature = "serde")]
pub mod serde;

pub use self::id::FactId;
pub use self::listener::{Event, FactView, Listener};
use crate::context::Context;
use crate::matcher::store::entity::EntityId;
use crate::rules::facts::Relation;
use crate::{Error, Kind, Multifield, Result, Value};

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_fact {
    ($($anything:tt)*) => {};
}

/// A struct that stands for a deftemplate. Only generated code implements this.
pub trait Fact: Clone {
    /// The name of the deftemplate.
    const NAME: &'static str;

    /// Ties the struct to the engine of its own program.
    #[doc(hidden)]
    type Library;

    #[doc(hidden)]
    const TEMPLATE: usize;

    /// Void stands for the slot's default.
    #[doc(hidden)]
    fn into_slots(self) -> impl AsMut<[Value]>;

    #[doc(hidden)]
    fn from_slots(slots: &Slots<'_>) -> Result<Self>;
}

/// The slots of one fact.
pub struct Slots<'a> {
    relation: &'a Relation,
    values: &'a [Value],
}

impl Slots<'_> {
    #[inline]
    pub fn get<T: for<'v> TryFrom<&'v Value>>(&self, at: usize) -> Result<T> {
        self.values.get(at).and_then(|value| value.try_into().ok()).ok_or_else(|| self.ill_typed(at))
    }

    /// CLIPS checks what rules put into slots only if it is asked to.
    #[cold]
    fn ill_typed(&self, at: usize) -> Error {
        let slot = self.relation.slots().and_then(|slots| slots.get(at)).zip(self.values.get(at));
        let violation = slot.and_then(|(slot, value)| self.relation.check(slot, value).err());
        violation.unwrap_or_else(|| {
            Error::new("CSTRNCHK1", format!("A fact of {} does not fit its struct.", self.relation.name))
        })
    }
}

impl Context {
    pub fn assert_fact<T: Fact>(&mut self, fact: T) -> Result<FactId<T>> {
        FactId::of(&self.assert_slots(T::TEMPLATE, fact.into_slots().as_mut())?)
    }

    fn assert_slots(&mut self, template: usize, values: &mut [Value]) -> Result<Value> {
        for (at, value) in values.iter_mut().enumerate() {
            self.vet(template, at, value)?;
        }
        self.assert(template, &Vec::from_iter(&*values))
    }

    /// Fills in a default, and refuses a value that breaks the slot's constraint.
    fn vet(&mut self, template: usize, at: usize, value: &mut Value) -> Result<()> {
        if value.kind() == Kind::Void {
            *value = self.slot_default(template, at)?;
        }
        let relation = &self.rules.facts.relations[template];
        relation.slots().and_then(|slots| slots.get(at)).map_or(Ok(()), |slot| relation.check(slot, value))
    }

    pub fn modify_fact<T: Fact>(&mut self, id: FactId<T>, change: impl FnOnce(&mut T)) -> Result<FactId<T>> {
        let before = self.read_fact(id)?;
        let mut after = before.clone();
        self.call_out(|_| {
            change(&mut after);
            Ok(())
        })?;
        FactId::of(&self.modify_slots(
            T::TEMPLATE,
            &id.into(),
            before.into_slots().as_mut(),
            after.into_slots().as_mut(),
        )?)
    }

    /// Sets only what differs, since reading and writing back can change a value's type.
    fn modify_slots(
        &mut self,
        template: usize,
        address: &Value,
        before: &[Value],
        after: &mut [Value],
    ) -> Result<Value> {
        let slots = self.rules.facts.relations[template].slots.clone();
        let slots = slots.as_deref().unwrap_or_default();
        let mut settings = Vec::new();
        for (at, (slot, value)) in
            slots.iter().zip(after).enumerate().filter(|(at, (_, value))| **value != before[*at])
        {
            self.vet(template, at, value)?;
            settings.extend([&slot.name, &*value]);
        }
        self.modify(self.living(template, address)?, &settings)
    }

    pub fn retract_fact<T: Fact>(&mut self, id: FactId<T>) -> Result<()> {
        self.retract(self.living(T::TEMPLATE, &id.into())?)
    }

    pub fn read_fact<T: Fact>(&self, id: FactId<T>) -> Result<T> {
        T::from_slots(&self.slots_of(self.living(T::TEMPLATE, &id.into())?))
    }

    pub fn fact_ids<T: Fact>(&self) -> Vec<FactId<T>> {
        self.rules
            .facts_of(T::TEMPLATE)
            .filter_map(|fact| FactId::of(self.rules.entities().address(fact)).ok())
            .collect()
    }

    pub fn read_facts<T: Fact>(&mut self) -> Vec<T> {
        let (mut facts, mut errors) = (Vec::new(), Vec::new());
        for fact in self.rules.facts_of(T::TEMPLATE) {
            match T::from_slots(&self.slots_of(fact)) {
                Ok(fact) => facts.push(fact),
                Err(error) => errors.push(error),
            }
        }
        errors.iter().for_each(|error| self.report(error));
        facts
    }

    pub fn assert_ordered(&mut self, relation: &str, fields: &[Value]) -> Result<()> {
        self.assert(self.ordered_template(relation)?, &Vec::from_iter(fields)).map(drop)
    }

    pub fn ordered_facts(&self, relation: &str) -> Result<Vec<Multifield>> {
        Ok(self
            .rules
            .facts_of(self.ordered_template(relation)?)
            .map(|fact| self.rules.fields_of(fact))
            .collect())
    }

    /// The host is in no module, so a bare name means the first template that has it.
    fn ordered_template(&self, name: &str) -> Result<usize> {
        let anywhere =
            || self.templates().find(|(_, it)| it.name.text() == name).map(|(template, _)| template);
        let found = anywhere().or_else(|| self.find_template(name));
        found.filter(|&template| self.rules.facts.relations[template].slots().is_none()).ok_or_else(|| {
            Error::new(
                "PRNTUTIL1",
                format!("The program has no ordered facts or patterns that begin with {name}."),
            )
        })
    }

    fn slots_of(&self, fact: EntityId) -> Slots<'_> {
        Slots { relation: self.rules.relation_of(fact), values: self.rules.entities().slots(fact) }
    }

    fn is_of(&self, fact: EntityId, template: usize) -> bool {
        self.rules
            .facts
            .relations
            .get(template as u32)
            .is_some_and(|relation| std::ptr::eq(relation, self.rules.relation_of(fact)))
    }

    fn living(&self, template: usize, address: &Value) -> Result<EntityId> {
        let fact = self.rules.entities().fact_at(address).filter(|&fact| self.is_of(fact, template));
        fact.ok_or_else(|| retracted(address))
    }
}

#[cold]
fn retracted(address: &Value) -> Error {
    Error::new("PRNTUTIL11", format!("The fact f-{} has been retracted.", address.to_i64()))
}
