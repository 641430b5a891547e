//! What the parts of a plan are called in the source, for generated code and for `explain`.

use super::Builder;
use crate::ir::rules::TemplateId;
use crate::ir::{Id as _, Program};
use crate::language::network::{NodeKind, Source};
use crate::language::objects::Column;
use crate::language::patterns::{Boundary, Part, Place};

impl Builder {
    /// The template whose tree a node is in.
    pub fn template_of_node(&self, node: u32) -> TemplateId {
        let nodes = &self.network.nodes;
        let mut above =
            std::iter::successors(Some(&nodes[node as usize]), |it| Some(&nodes[it.parent? as usize]));
        let template =
            above.find_map(|it| if let NodeKind::Root(template) = it.kind { Some(template) } else { None });
        TemplateId::from_index(template.unwrap_or_default() as usize)
    }

    /// None for the memory of a group.
    pub fn template_of_memory(&self, memory: u32) -> Option<TemplateId> {
        match self.network.memories[memory as usize].source {
            Source::Pattern(node) => Some(self.template_of_node(node)),
            Source::Group(_) => None,
        }
    }

    /// The joins that fill each position of a match, up to and including `join`.
    pub fn line(&self, join: u32) -> Vec<u32> {
        let mut line: Vec<_> =
            std::iter::successors(Some(join), |&it| self.network.joins[it as usize].parent).collect();
        line.reverse();
        line
    }

    /// The joins that each join passes its matches to.
    pub fn successors(&self) -> Vec<Vec<u32>> {
        let mut successors = vec![Vec::new(); self.network.joins.len()];
        for (number, join) in (0..).zip(&self.network.joins) {
            join.parent.into_iter().for_each(|parent| successors[parent as usize].push(number));
        }
        successors
    }

    /// The position that each join fills.
    pub fn positions(&self) -> Vec<u8> {
        let mut positions: Vec<u8> = Vec::new();
        for join in &self.network.joins {
            positions.push(join.parent.map_or(0, |parent| positions[parent as usize] + 1));
        }
        positions
    }

    /// The template of the pattern at a position of a [`line`](Self::line).
    pub fn template_at(&self, line: &[u32], position: u8) -> Option<TemplateId> {
        let kind = self.network.joins[*line.get(usize::from(position))? as usize].kind;
        self.template_of_memory(kind.right_input()?)
    }

    /// Such as `order.customer`, for a place that the last join of a [`line`](Self::line) reads.
    pub fn place_name(&self, program: &Program, line: &[u32], place: Place) -> String {
        let Some(template) = self.template_at(line, place.position) else { return "unbound".into() };
        let name = &program.constructs[program.rulebase.templates[template].construct].name;
        format!("{name}.{}", self.part_name(program, template, place.part))
    }

    /// Such as `customer` for a slot, `2` for a field of an ordered fact, or `items[last]`.
    pub fn part_name(&self, program: &Program, template: TemplateId, part: Part) -> String {
        let slot = |slot: u16| self.slot_name(program, template, slot);
        let field = |boundary| match boundary {
            Boundary::FromStart(fields) => (fields + 1).to_string(),
            Boundary::FromEnd(0) => "end".into(),
            Boundary::FromEnd(1) => "last".into(),
            Boundary::FromEnd(fields) => format!("last-{}", fields - 1),
            Boundary::AfterSplit(split, fields) => format!("split{}+{}", split + 1, fields + 1),
        };
        match part {
            Part::Slot(0) => "address".into(),
            Part::Slot(number) => slot(number),
            Part::Field(number, start) => format!("{}[{}]", slot(number), field(start)),
            Part::Fields(number, start, end) => format!("{}[{}..{}]", slot(number), field(start), field(end)),
        }
    }

    fn slot_name(&self, program: &Program, template: TemplateId, number: u16) -> String {
        if program.rulebase.object_template == Some(template) {
            let mut columns = self.network.classes.iter().flat_map(|class| &class.columns);
            return match columns.find(|column| column.0 == number).map(|column| column.1) {
                Some(Column::Slot(slot) | Column::Listed(slot)) => {
                    (*program.objects.slots)[slot as usize].name.clone()
                }
                Some(Column::Class) => "is-a".into(),
                Some(Column::Name) | None => "name".into(),
            };
        }
        match &program.rulebase.templates[template].slots {
            Some(slots) => slots[usize::from(number) - 1].name.clone(),
            None if number == Part::ORDERED => "fields".into(),
            None => number.to_string(),
        }
    }
}
