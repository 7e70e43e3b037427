//! What a plan covers, counted again from the input without the searches' tree.

use swarmlet_sim::range_limit;

/// For each point, whether a disk around one of the sites holds it.
pub fn covered(points: &[[f64; 2]], sites: &[[f64; 2]], radius: f64) -> Vec<bool> {
    let reach = range_limit(radius);
    let mut sites = sites.to_vec();
    sites.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let is_covered = |&[x, y]: &[f64; 2]| {
        let first = sites.partition_point(|site| x - site[0] > reach);
        let mut strip = sites[first..]
            .iter()
            .take_while(|site| site[0] - x <= reach);
        strip.any(|site| (site[0] - x).powi(2) + (site[1] - y).powi(2) <= reach * reach)
    };
    points.iter().map(is_covered).collect()
}
