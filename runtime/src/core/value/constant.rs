//! The values of the front end's constants.

use clp_front::language::Constant;

use super::Value;

impl Value {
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
