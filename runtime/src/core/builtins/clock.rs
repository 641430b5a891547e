//! The time and the date.

use std::time::{SystemTime, UNIX_EPOCH};

use tz::{DateTime, TimeZone};

use crate::core::Core;
use crate::{Multifield, Value};

const WEEKDAYS: [&str; 7] = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

pub fn time(_: &mut Core) -> f64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64()
}

pub fn gm_time(cx: &mut Core) -> Multifield {
    calendar(time(cx) as i64, &TimeZone::utc())
}

/// Where the system does not describe its zone as POSIX does, this is UTC.
pub fn local_time(cx: &mut Core) -> Multifield {
    let zone = std::env::var("TZ").map_or_else(|_| TimeZone::local(), |name| TimeZone::from_posix_tz(&name));
    calendar(time(cx) as i64, &zone.unwrap_or_else(|_| TimeZone::utc()))
}

fn calendar(seconds: i64, zone: &TimeZone) -> Multifield {
    let Ok(date) = DateTime::from_timespec(seconds, 0, zone.as_ref()) else { return Multifield::new() };
    let parts = [date.month(), date.month_day(), date.hour(), date.minute(), date.second()];
    Multifield::from_iter([i64::from(date.year())].into_iter().chain(parts.map(i64::from)))
        .with(Value::symbol(WEEKDAYS[usize::from(date.week_day())]))
        .with(Value::integer(date.year_day().into()))
        .with(date.local_time_type().is_dst().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_follows_its_zone() {
        let berlin = TimeZone::from_posix_tz("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
        assert_eq!(calendar(1_719_790_200, &berlin).to_string(), "(2024 7 1 1 30 0 Monday 182 TRUE)");
        assert_eq!(calendar(0, &TimeZone::utc()).to_string(), "(1970 1 1 0 0 0 Thursday 0 FALSE)");
    }
}
