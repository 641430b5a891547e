//! Building multifields, the way `create$` does.

use super::{Kind, Multifield, Types, Value};

impl Multifield {
    /// An empty multifield. It does not allocate.
    #[inline(always)]
    pub const fn new() -> Self {
        Self::literal(&[])
    }

    /// Appends a value. A multifield adds each of its fields, and void adds nothing.
    #[inline(always)]
    pub fn push(&mut self, value: Value) {
        match value.kind() {
            Kind::Multifield => self.extend_from_slice(value.fields()),
            Kind::Void => {}
            _ => self.push_field(value),
        }
    }
}

/// The steps of a compiled `create$`. Each works in place when the multifield is not shared.
#[doc(hidden)]
impl Multifield {
    /// One field for each value.
    #[inline]
    pub fn of<const N: usize>(fields: [Value; N]) -> Self {
        fields.into_iter().fold(Self::with_capacity(N), Self::with_field)
    }

    #[inline(always)]
    pub fn with(mut self, value: Value) -> Self {
        self.push(value);
        self
    }

    /// Like `with`, for a value that is known to be a single field, or for a list of arguments.
    #[inline(always)]
    pub fn with_field(mut self, field: Value) -> Self {
        self.push_field(field);
        self
    }

    #[inline(always)]
    pub fn with_fields(mut self, fields: &Self) -> Self {
        self.extend_from_slice(fields);
        self
    }

    /// Puts single fields before a multifield. Doing so again and again takes linear time.
    #[inline(always)]
    pub fn prepend<const N: usize>(front: [Value; N], mut tail: Self) -> Self {
        let Some(places) = tail.extend_front(N) else { return tail.copied_behind(&front) };
        places.iter_mut().zip(front).for_each(|(place, field)| *place = field);
        tail
    }

    /// Like `prepend`, for values of any kind.
    #[inline(always)]
    pub fn prepend_any<const N: usize>(front: [Value; N], tail: Self) -> Self {
        if front.iter().all(|value| value.is(Types::FIELD)) {
            Self::prepend(front, tail)
        } else {
            tail.after(&front)
        }
    }

    #[inline(never)]
    fn after(self, front: &[Value]) -> Self {
        let mut all =
            Self::with_capacity(self.len() + front.iter().map(|it| it.spread().len()).sum::<usize>());
        front.iter().for_each(|value| all.extend_from_slice(value.spread()));
        all.with_fields(&self)
    }

    /// A copy with `front` before it. If this was empty or had its buffer to itself, it is being built up, and
    /// gets spare room for more.
    #[inline(never)]
    fn copied_behind(mut self, front: &[Value]) -> Self {
        let spare = if self.is_empty() || self.is_unshared() { self.len().max(5) } else { 0 };
        let len = spare + front.len() + self.len();
        let mut copy = Self::with_capacity(len);
        copy.extend_with_voids(spare);
        copy.extend_from_slice(front);
        copy.extend_from_slice(&self);
        copy.narrow(spare..len)
    }

    /// The fields of all the parts, in one allocation.
    #[inline]
    pub fn concat(parts: &[&Value]) -> Self {
        let mut all = Self::with_capacity(parts.iter().map(|part| part.spread().len()).sum());
        for part in parts {
            all.extend_from_slice(part.spread());
        }
        all
    }

    #[inline(always)]
    pub fn as_value(&self) -> &Value {
        self.inner()
    }
}

impl Value {
    /// The fields that this value adds to a multifield.
    #[inline(always)]
    pub(crate) fn spread(&self) -> &[Value] {
        match self.kind() {
            Kind::Multifield => self.fields(),
            Kind::Void => &[],
            _ => std::slice::from_ref(self),
        }
    }
}

impl Default for Multifield {
    #[inline(always)]
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Into<Value>> FromIterator<T> for Multifield {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let values = values.into_iter();
        let empty = Self::with_capacity(values.size_hint().0);
        values.fold(empty, |all, value| all.with(value.into()))
    }
}

impl<'a> IntoIterator for &'a Multifield {
    type Item = &'a Value;
    type IntoIter = std::slice::Iter<'a, Value>;

    #[inline(always)]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
