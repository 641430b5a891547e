//! Exact decimal rounding of everyday floats, in a fraction of the time that `format!` takes.

use std::fmt;

/// A float that is not negative, rounded half to even to some decimal places.
pub(crate) struct Decimal {
    /// The value in units of the last place.
    units: u64,
    places: u32,
}

impl Decimal {
    /// `None` if 128 bits are too few to do it exactly. The sign is ignored.
    pub(crate) fn round(float: f64, places: usize) -> Option<Self> {
        const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
        let places = u32::try_from(places).ok()?;
        let scale = 10_u64.checked_pow(places)?;
        if float == 0.0 {
            return Some(Self { units: 0, places });
        }
        // The float is `mantissa / 2^shift`.
        let bits = float.abs().to_bits();
        let mantissa = bits & ((1 << FRACTION_BITS) - 1) | 1 << FRACTION_BITS;
        let shift = 1075_u64.checked_sub(bits >> FRACTION_BITS).filter(|shift| (1..128).contains(shift))?;
        let scaled = u128::from(mantissa) * u128::from(scale);
        let is_odd = scaled >> shift & 1;
        let units = (scaled + (1 << (shift - 1)) - 1 + is_odd) >> shift;
        Some(Self { units: units.try_into().ok()?, places })
    }

    /// Rounded to fifteen significant digits, less the zeros at the end; `None` if that needs an exponent.
    pub(super) fn significant(float: f64) -> Option<Self> {
        let places = match float.abs() {
            0.0 => 1,
            size @ 1.0..1e14 => 14 - (size as u64).ilog10() as usize,
            size @ 1e-4..1.0 => 15 + [0.1, 0.01, 0.001].iter().filter(|&&power| size < power).count(),
            _ => return None,
        };
        let mut decimal = Self::round(float, places)?;
        while decimal.places > 1 && decimal.units.is_multiple_of(10) {
            decimal = Self { units: decimal.units / 10, places: decimal.places - 1 };
        }
        Some(decimal)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scale = 10_u64.pow(self.places);
        match self.places as usize {
            0 => write!(f, "{}", self.units),
            places => write!(f, "{}.{:0places$}", self.units / scale, self.units % scale),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ties, neighbours of powers of ten, and a spread of awkward fractions.
    fn samples() -> impl Iterator<Item = f64> {
        let powers = (-6..17).map(|exponent| 10_f64.powi(exponent));
        let neighbours = powers.clone().flat_map(|power| [power.next_down(), power, power.next_up()]);
        let spread = powers.flat_map(|power| (1..200).map(move |step| power * f64::from(step) / 19.7));
        (0..100).map(|sixteenths| f64::from(sixteenths) / 16.0).chain(neighbours).chain(spread)
    }

    #[test]
    fn rounding_agrees_with_the_standard_library() {
        for (float, places) in samples().flat_map(|float| [0, 1, 3, 6, 19].map(|places| (float, places))) {
            match Decimal::round(float, places) {
                Some(decimal) => assert_eq!(decimal.to_string(), format!("{float:.places$}")),
                None => assert!(float > 1e12 || places == 19, "{float} to {places} places"),
            }
        }
    }

    #[test]
    fn fifteen_digits_agree_with_the_standard_library() {
        for float in samples().filter(|float| (1e-4..1e14).contains(float)) {
            let ours = Decimal::significant(float).unwrap().to_string();
            assert_eq!(ours.parse::<f64>(), format!("{float:.14e}").parse(), "{float}");
        }
    }
}
