//! The order in which a class inherits from its superclasses.
//!
//! A class comes before its superclasses, and those keep the order in which it lists them. Within these
//! rules, the next class is the first that is free, going round and round a depth-first list of them all.

use std::collections::HashMap;

use super::{Class, ClassId};
use crate::ir::Table;

/// The precedence list of a new class, or else the classes that cannot be put in order.
pub(super) fn precedence(
    class: ClassId,
    superclasses: &[ClassId],
    classes: &Table<ClassId, Class>,
) -> Result<Vec<ClassId>, Vec<ClassId>> {
    if let [only] = superclasses {
        return Ok([class].into_iter().chain(classes[*only].precedence.iter().copied()).collect());
    }
    let parents = |id: ClassId| if id == class { superclasses } else { &classes[id].superclasses };
    let (mut waiting, mut pending) = (Vec::new(), vec![class]);
    let mut predecessors: HashMap<ClassId, usize> = HashMap::new();
    let mut successors: HashMap<ClassId, Vec<ClassId>> = HashMap::new();
    while let Some(id) = pending.pop() {
        if waiting.contains(&id) {
            continue;
        }
        waiting.push(id);
        pending.extend(parents(id).iter().rev());
        for (&before, &after) in [id].iter().chain(parents(id)).zip(parents(id)) {
            successors.entry(before).or_default().push(after);
            *predecessors.entry(after).or_default() += 1;
        }
    }
    let mut order = Vec::new();
    while let Some(at) = waiting.iter().position(|id| predecessors.get(id).is_none_or(|&count| count == 0)) {
        let id = waiting.remove(at);
        waiting.rotate_left(at);
        for &successor in successors.get(&id).into_iter().flatten() {
            *predecessors.entry(successor).or_default() -= 1;
        }
        order.push(id);
    }
    if waiting.is_empty() { Ok(order) } else { Err(waiting) }
}
