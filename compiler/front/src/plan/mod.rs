//! Lays out what a checked program keeps in memory: the rule network, and the slots of instances.

mod layout;
mod place;
mod slots;

use self::layout::Layout;
use crate::ir::Program;

pub fn plan(program: &mut Program) {
    program.objects.lay_out();
    let (rulebase, objects, mut layout) = (&mut program.rulebase, &mut program.objects, Layout::default());
    for id in rulebase.rules.ids() {
        rulebase.rules[id].ends =
            rulebase.rules[id].alternatives.iter().map(|it| layout.add(id, it)).collect();
    }
    // Each class learns of the memories that its instances may enter.
    for (&memory, &audience) in &layout.audiences {
        let audience = &rulebase.audiences[audience];
        for &class in &audience.classes {
            let slots = audience.slots.iter().filter_map(|name| objects.find_slot(class, name)).collect();
            objects.classes[class].memories.push((memory, slots));
        }
    }
    rulebase.network = layout.finish(&rulebase.templates);
}
