//! Guesses how far the later robots of a work will look, so that one question serves many.

/// The most robots that look ahead of their turn.
const MOST_COMPANIONS: usize = 128;
/// The latest robots whose looks are weighed.
const REMEMBERED: usize = 15;

#[derive(Default)]
pub struct Forecast {
    /// The places of the work's robots.
    cued: Vec<usize>,
    /// How far each has looked, up to the one that is acting.
    farthest: Vec<f64>,
}

impl Forecast {
    pub fn new(cued: Vec<usize>) -> Self {
        let farthest = Vec::with_capacity(cued.len());
        Self { cued, farthest }
    }

    /// The next robot begins to act.
    pub fn advance(&mut self) {
        self.farthest.push(0.0);
    }

    /// The robot that is acting looks this far.
    #[inline]
    pub fn note(&mut self, radius: f64) {
        if let Some(farthest) = self.farthest.last_mut() {
            *farthest = farthest.max(radius);
        }
    }

    /// A radius that a quarter of the robots need, and the next of those yet to act.
    pub fn miss(&self) -> (f64, &[usize]) {
        let earlier = self.farthest.iter().rev().skip(1).take(REMEMBERED);
        let mut radii: Vec<f64> = earlier.copied().collect();
        radii.sort_by(|a, b| b.total_cmp(a));
        let later = self.cued.get(self.farthest.len()..).unwrap_or_default();
        match radii.get(REMEMBERED / 4) {
            Some(&usual) if usual > 0.0 => (usual, &later[..later.len().min(MOST_COMPANIONS)]),
            _ => (0.0, &[]),
        }
    }
}
