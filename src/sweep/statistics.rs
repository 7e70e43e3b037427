//! Order statistics, which assume no distribution and can hold censored values.

use std::f64::consts::LN_2;

/// The level that the median's interval reaches, given six values or more.
pub(crate) const CONFIDENCE: f64 = 0.95;

/// Each is `None` if there are too few values, or if it falls among the censored ones.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Spread {
    pub median: Option<f64>,
    pub p95: Option<f64>,
    pub ci_low: Option<f64>,
    pub ci_high: Option<f64>,
    /// The chance that the interval holds the median.
    pub level: Option<f64>,
}

impl Spread {
    /// A censored value is infinite.
    pub(super) fn of(mut values: Vec<f64>) -> Self {
        values.sort_by(f64::total_cmp);
        let count = values.len();
        let ranked = |rank: usize| {
            let value = *values.get(rank.checked_sub(1)?)?;
            value.is_finite().then_some(value)
        };
        let middle = ranked(count.div_ceil(2)).zip(ranked(count / 2 + 1));
        let (rank, level) = median_interval(count).unzip();
        Self {
            median: middle.map(|(below, above)| below.midpoint(above)),
            p95: ranked((count * 95).div_ceil(100)),
            ci_low: rank.and_then(ranked),
            ci_high: rank.and_then(|rank| ranked(count + 1 - rank)),
            level,
        }
    }
}

/// The rank, from either end, of the values that enclose the median, and the chance that they do.
///
/// The number of values below the median is binomial. The interval is the narrowest that reaches
/// [`CONFIDENCE`], or else the whole range. One value gives none.
pub(crate) fn median_interval(count: usize) -> Option<(usize, f64)> {
    // Logarithms, since 2⁻ⁿ underflows for a thousand values.
    let mut log_chance = -(count as f64) * LN_2;
    let (mut rank, mut level) = (1, 1.0 - 2.0 * log_chance.exp());
    while rank < count {
        log_chance += ((count + 1 - rank) as f64 / rank as f64).ln();
        let narrower = level - 2.0 * log_chance.exp();
        if narrower < CONFIDENCE {
            return Some((rank, level));
        }
        (rank, level) = (rank + 1, narrower);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spread(values: impl IntoIterator<Item = f64>) -> [Option<f64>; 4] {
        let spread = Spread::of(values.into_iter().collect());
        [spread.median, spread.p95, spread.ci_low, spread.ci_high]
    }

    #[test]
    fn the_interval_has_the_ranks_and_levels_of_the_sign_test() {
        let exact = [
            (2, 1, 0.5),
            (5, 1, 0.9375),
            (6, 1, 0.96875),
            (10, 2, 0.978516),
            (20, 6, 0.958611),
            (100, 40, 0.9648),
            (2000, 956, 0.953447),
        ];
        for (count, rank, level) in exact {
            let found = median_interval(count).unwrap();
            assert!(
                found.0 == rank && (found.1 - level).abs() < 1e-5,
                "{count}: {found:?}"
            );
        }
    }

    #[test]
    fn quantiles_go_by_rank() {
        assert_eq!(
            spread((1..=20).rev().map(f64::from)),
            [10.5, 19.0, 6.0, 15.0].map(Some)
        );
        assert_eq!(spread([4.0]), [Some(4.0), Some(4.0), None, None]);
        assert_eq!(spread([]), [None; 4]);
    }

    #[test]
    fn a_quantile_among_the_censored_is_unknown() {
        let never = f64::INFINITY;
        assert_eq!(
            spread([1.0, never, 3.0]),
            [Some(3.0), None, Some(1.0), None]
        );
        assert_eq!(
            spread([1.0, never, 3.0, never]),
            [None, None, Some(1.0), None]
        );
    }
}
