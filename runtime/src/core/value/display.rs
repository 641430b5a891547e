//! How values print.

use std::fmt::{self, Debug, Display, Formatter, Write};

use super::{Decimal, Kind, Multifield, Number, Value};

/// As the CLIPS prompt shows it: a string has its quotes.
impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.kind() {
            Kind::Integer | Kind::Float => Display::fmt(&self.to_number(), f),
            Kind::Symbol => f.write_str(self.text()),
            Kind::String => write!(f, "\"{}\"", self.text()),
            Kind::InstanceName => write!(f, "[{}]", self.text()),
            Kind::Multifield => Display::fmt(self.fields(), f),
            Kind::FactAddress if self.to_i64() < 0 => f.write_str("<Dummy Fact>"),
            Kind::FactAddress => write!(f, "<Fact-{}>", self.to_i64()),
            Kind::InstanceAddress | Kind::ExternalAddress => {
                self.as_object().map_or(Ok(()), |object| object.fmt(f))
            }
            _ => Ok(()),
        }
    }
}

impl Display for Multifield {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('(')?;
        for (at, field) in self.iter().enumerate() {
            write!(f, "{}{field}", if at == 0 { "" } else { " " })?;
        }
        f.write_char(')')
    }
}

/// A float has fifteen significant digits, and always a point or an exponent.
impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Integer(integer) => Display::fmt(&integer, f),
            Self::Float(float) => write_float(float, f),
        }
    }
}

fn write_float(float: f64, f: &mut Formatter<'_>) -> fmt::Result {
    const DIGITS: i32 = 15;
    if float.is_sign_negative() {
        f.write_char('-')?;
    }
    if let Some(decimal) = Decimal::significant(float) {
        return decimal.fmt(f);
    }
    let scientific = format!("{:.*e}", DIGITS as usize - 1, float.abs());
    let Some((mantissa, exponent)) = scientific.split_once('e') else {
        return f.write_str(if float.is_nan() { "nan.0" } else { "inf.0" });
    };
    let exponent: i32 = exponent.parse().map_err(|_| fmt::Error)?;
    if !(-4..DIGITS).contains(&exponent) {
        return write!(f, "{}e{exponent:+03}", mantissa.trim_end_matches('0').trim_end_matches('.'));
    }
    let digits = mantissa.replace('.', "");
    let (whole, fraction) = match usize::try_from(exponent) {
        Ok(exponent) => digits.split_at(exponent + 1),
        Err(_) => ("0", &digits[..]),
    };
    let zeros = &"000"[..(-exponent - 1).max(0) as usize];
    let fraction = fraction.trim_end_matches('0');
    write!(f, "{whole}.{zeros}{}", if fraction.is_empty() { "0" } else { fraction })
}

impl Debug for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.kind() == Kind::Void { f.write_str("<void>") } else { Display::fmt(self, f) }
    }
}

impl Debug for Multifield {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
