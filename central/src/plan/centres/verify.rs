//! Measures an answer from the definition of the problem, apart from the methods that found it.

use super::Service;
use super::instance::{Instance, Solution};

pub struct Measured {
    pub objective: f64,
    pub radii: Vec<f64>,
    pub assignment: Vec<Vec<Option<usize>>>,
}

/// `None` if the solution, whose centres must be in order, breaks a constraint.
pub fn measure(instance: &Instance, solution: &Solution) -> Option<Measured> {
    let centres = &solution.centres;
    let cost: f64 = centres.iter().map(|&centre| instance.costs[centre]).sum();
    let allowed = centres.iter().all(|centre| instance.sites.contains(centre));
    if cost > instance.budget || !allowed || !centres.is_sorted_by(|a, b| a < b) {
        return None;
    }
    let (mut objective, mut radii, mut assignment) = (0.0, Vec::new(), Vec::new());
    for (slot, distances) in instance.slots.iter().enumerate() {
        let (mut radius, mut centre_of) = (0.0, vec![None; instance.nodes()]);
        let mut loads = vec![0; instance.nodes()];
        for (demand, &client) in instance.demands_in(slot).zip(&instance.clients) {
            let distance = |centre| distances.between(centre, client);
            let centre = match instance.service {
                Service::Neighbours(_) if centres.contains(&client) => continue,
                Service::Fold(alpha) | Service::Neighbours(alpha) => {
                    let mut nearest_first = centres.clone();
                    nearest_first.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
                    *nearest_first.get(alpha - 1)?
                }
                Service::Capacity(capacity) => {
                    let centre = solution.assigned.as_ref()?[demand];
                    loads[centre] += 1;
                    (loads[centre] <= capacity && centres.contains(&centre)).then_some(centre)?
                }
            };
            centre_of[client] = Some(centre);
            radius = f64::max(radius, instance.weights[client] * distance(centre));
        }
        objective = f64::max(objective, radius / instance.thresholds[slot]);
        radii.push(radius);
        assignment.push(centre_of);
    }
    Some(Measured {
        objective,
        radii,
        assignment,
    })
}
