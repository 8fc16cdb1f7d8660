//! The points of a series that go into a page, for its script to zoom on.

use super::series::Point;

/// A point of a line or a scatter, whose ends are equal, or a slice of a band.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sample {
    pub x: f64,
    pub low: f64,
    pub high: f64,
    /// How many points are missing before it. Two samples are joined if they agree in this.
    pub missing: usize,
}

/// The finite points of two curves on the same x: all, or about `most` that keep the peaks and the gaps.
pub(super) fn samples(lower: &[Point], upper: &[Point], most: usize) -> Vec<Sample> {
    let (mut all, mut missing) = (Vec::new(), 0);
    for (&(x, low), &(_, high)) in lower.iter().zip(upper) {
        if [x, low, high].iter().all(|value| value.is_finite()) {
            all.push(Sample {
                x,
                low,
                high,
                missing,
            });
        } else {
            missing += 1;
        }
    }
    if all.len() <= most {
        return all;
    }
    let runs = || all.chunk_by(|a, b| a.missing == b.missing);
    // Gaps too many to keep the edges of are still gaps between the points that are kept.
    let runs: Vec<&[Sample]> = match 8 * runs().count() <= most {
        true => runs().collect(),
        false => vec![&all],
    };
    let size = (2 * all.len()).div_ceil(most.max(1));
    runs.into_iter()
        .flat_map(|run| extremes(run, size))
        .collect()
}

/// The ends of `run`, and the lowest and highest of each `size` samples.
fn extremes(run: &[Sample], size: usize) -> impl Iterator<Item = Sample> {
    let mut picks = vec![0, run.len() - 1];
    for start in (0..run.len()).step_by(size) {
        let group = || start..run.len().min(start + size);
        picks.extend(group().min_by(|&a, &b| run[a].low.total_cmp(&run[b].low)));
        picks.extend(group().max_by(|&a, &b| run[a].high.total_cmp(&run[b].high)));
    }
    picks.sort_unstable();
    picks.dedup();
    picks.into_iter().map(|at| run[at])
}

#[cfg(test)]
mod tests {
    #[test]
    fn thinning_keeps_spikes_and_the_edges_of_gaps() {
        let wave = |k: i32| (f64::from(k), f64::from(k).sin());
        let mut points: Vec<_> = (0..50_000).map(wave).collect();
        (points[777].1, points[30_001].1, points[40_000].1) = (9.0, f64::NAN, -9.0);
        let kept = super::samples(&points, &points, 200);
        let missing = |x: f64| kept.iter().find(|it| it.x == x).map(|it| it.missing);
        assert!(kept.len() <= 206);
        assert_eq!(
            [777.0, 30_000.0, 30_001.0, 30_002.0, 40_000.0].map(missing),
            [Some(0), Some(0), None, Some(1), Some(1)]
        );
    }
}
