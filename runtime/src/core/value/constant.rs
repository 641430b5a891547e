//! The values of the front end's constants.

use clp_front::language::Constant;

use super::{Kind, Value};

impl Value {
    /// `None` unless it is a number or has text.
    pub(crate) fn to_constant(&self) -> Option<Constant> {
        Some(match self.kind() {
            Kind::Symbol => Constant::symbol(self.text()),
            Kind::String => Constant::string(self.text()),
            Kind::InstanceName => Constant::instance_name(self.text()),
            _ => self.as_number()?.as_written().into(),
        })
    }

    pub(crate) fn of_constant(constant: &Constant) -> Self {
        match constant {
            Constant::Integer(integer) => Self::integer(*integer),
            Constant::Float(float) => Self::float(*float),
            Constant::Truth(truth) => Self::boolean(*truth),
            Constant::Symbol(name) => Self::symbol(name),
            Constant::String(text) => Self::string(text),
            Constant::InstanceName(name) => Self::instance_name(name),
            Constant::Multifield(fields) => Self::multifield(fields.iter().map(Self::of_constant).collect()),
            Constant::Void => Self::VOID,
        }
    }
}
