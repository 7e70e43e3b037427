//! What `plan --json` prints.

use serde::Serialize;
use serde_json::{Map, Value};

use super::Input;

/// A new field does not change it.
const FORMAT: u32 = 1;

/// Which way the objective is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Goal {
    Least,
    Most,
}

#[derive(Serialize)]
pub struct Plan {
    format: u32,
    planner: &'static str,
    pub method: &'static str,
    points: usize,
    pub goal: Goal,
    /// `None` if the plan does not do what was asked.
    pub objective: Option<f64>,
    /// The method's objective is proven no worse than this times the optimum.
    pub factor: Option<f64>,
    /// No plan is better.
    pub bound: Option<f64>,
    /// Whether the bound is the optimum.
    pub exact: bool,
    ratio: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sites: Option<Vec<[f64; 2]>>,
    /// The sites' latitudes and longitudes, if the file gave degrees.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub degrees: Option<Vec<[f64; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub centres: Option<Vec<String>>,
    /// The fields that only this planner has.
    #[serde(flatten)]
    details: Map<String, Value>,
}

impl Plan {
    pub fn new(planner: &'static str, method: &'static str, input: &Input, goal: Goal) -> Self {
        Self {
            format: FORMAT,
            planner,
            method,
            points: input.len(),
            goal,
            objective: None,
            factor: None,
            bound: None,
            exact: false,
            ratio: None,
            sites: None,
            degrees: None,
            centres: None,
            details: Map::new(),
        }
    }

    /// An objective that meets its bound makes it exact.
    pub fn judged(self, objective: Option<f64>, bound: Option<f64>, factor: Option<f64>) -> Self {
        let exact = objective.is_some() && objective == bound;
        let ratio = objective
            .zip(bound)
            .map(|(objective, bound)| if exact { 1.0 } else { objective / bound })
            .filter(|ratio| ratio.is_finite());
        Self {
            objective,
            bound,
            factor,
            exact,
            ratio,
            ..self
        }
    }

    pub fn with_sites(mut self, input: &Input, sites: &[[f64; 2]]) -> Self {
        self.degrees = sites.iter().map(|&site| input.degrees(site)).collect();
        self.degrees.take_if(|degrees| degrees.is_empty());
        self.sites = Some(sites.into());
        self
    }

    /// Adds a field of the planner's own.
    pub fn with(mut self, field: &str, value: impl Into<Value>) -> Self {
        self.details.insert(field.into(), value.into());
        self
    }
}
