//! The one form that all three problems take: choose the items that are worth most, while each
//! resource serves at most one of them.
//!
//! Each problem is first written as a [`Packing`]. Any prices on its resources then prove a bound,
//! and a search looks for the best prices and branches where they fall short.

pub mod ascent;
pub mod certificate;
pub mod rounding;
pub mod search;
pub mod teams;

use crate::lists::Lists;
use crate::space::Sets;
use teams::Teams;

#[derive(Clone, Copy, Debug)]
pub enum Item {
    /// Costs this much, and earns the amount of each link that it uses.
    Facility { cost: f64 },
    /// Earns its weight, and uses all its links.
    Vertex { weight: f64 },
    /// Earns 1, and uses links whose amounts add up to the need.
    Load { need: f64 },
    /// Earns 1, and uses two links that hold both skills; see [`lean`](teams::lean).
    Pair,
}

impl Item {
    /// What choosing it earns before any link counts.
    #[inline]
    pub fn worth(self) -> f64 {
        match self {
            Self::Facility { cost } => -cost,
            Self::Vertex { weight } => weight,
            Self::Load { .. } | Self::Pair => 1.0,
        }
    }
}

/// A resource that an item can use. Packed, since reading links is most of the oracle's time.
#[derive(Clone, Copy, Debug, Default)]
#[repr(Rust, packed(4))]
pub struct Link {
    resource: u32,
    pub amount: f64,
}

impl Link {
    pub fn new(resource: usize, amount: f64) -> Self {
        let resource = resource as u32;
        Self { resource, amount }
    }

    #[inline]
    pub fn resource(&self) -> usize {
        self.resource as usize
    }
}

/// What a branch of the search has decided about an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Free,
    In,
    Out,
}

pub struct Packing {
    pub items: Vec<Item>,
    /// By item.
    pub links: Lists<Link>,
    pub resources: usize,
}

impl Packing {
    /// The steps that one pass over an item takes.
    pub fn size_of(&self, item: usize) -> usize {
        let links = self.links[item].len() + 4;
        match self.items[item] {
            Item::Load { .. } => 8 * links,
            _ => links,
        }
    }

    pub fn size(&self) -> usize {
        (0..self.items.len()).map(|item| self.size_of(item)).sum()
    }

    /// Whether every solution is worth a whole number, which floats add without error.
    pub fn is_integral(&self) -> bool {
        let whole =
            |item: &Item| !matches!(item, Item::Facility { .. }) && item.worth().fract() == 0.0;
        let total: f64 = self.items.iter().map(|item| item.worth()).sum();
        self.items.iter().all(whole) && total < 2f64.powi(53)
    }

    /// At least the most that an item earns if it pays these prices for what it uses.
    #[inline]
    pub fn profit(&self, item: usize, prices: &[f64], teams: &mut Teams) -> f64 {
        let links = &self.links[item];
        let price = |link: &Link| prices[link.resource()];
        match self.items[item] {
            Item::Facility { cost } => {
                let gains = links
                    .iter()
                    .map(|link| (link.amount - price(link)).max(0.0));
                gains.sum::<f64>() - cost
            }
            Item::Vertex { weight } => weight - links.iter().map(price).sum::<f64>(),
            Item::Load { need } => 1.0 - teams.cheapest_load(links, need, prices),
            Item::Pair => 1.0 - teams.cheapest_pair(links, prices),
        }
    }

    /// Appends the resources behind the [`profit`](Self::profit) that `teams` last served.
    #[inline]
    pub fn list_used(&self, item: usize, prices: &[f64], teams: &Teams, used: &mut Vec<u32>) {
        let links = self.links[item].iter();
        match self.items[item] {
            Item::Facility { .. } => {
                // Writing every link and then stepping past the gaining ones needs no branch.
                let mut end = used.len();
                used.resize(end + links.len(), 0);
                for link in links {
                    used[end] = link.resource;
                    end += usize::from(link.amount > prices[link.resource()]);
                }
                used.truncate(end);
            }
            Item::Vertex { .. } => used.extend(links.map(|link| link.resource)),
            Item::Load { .. } | Item::Pair => used.extend(teams.team()),
        }
    }

    /// For each resource, about the most that an item would pay for it.
    pub fn price_scales(&self) -> Vec<f64> {
        let mut scales = vec![0.0f64; self.resources];
        for (item, links) in self.items.iter().zip(self.links.iter()) {
            for link in links {
                let offer = match *item {
                    Item::Facility { .. } => link.amount,
                    Item::Vertex { weight } => weight / (links.len() as f64).sqrt(),
                    Item::Load { need } => link.amount / need,
                    Item::Pair => 0.5,
                };
                scales[link.resource()] = scales[link.resource()].max(offer);
            }
        }
        scales
    }

    /// The parts that share no resource.
    pub fn into_components(self) -> Vec<Packing> {
        let mut sets = Sets::new(self.items.len());
        let mut first_user = vec![None; self.resources];
        for (item, links) in self.links.iter().enumerate() {
            for link in links {
                sets.join(item, *first_user[link.resource()].get_or_insert(item));
            }
        }
        drop(first_user);
        let mut renumbered = vec![None; self.resources];
        let extract = |members: Vec<usize>| {
            let (mut links, mut resources) = (Lists::new(), 0);
            for &item in &members {
                links.push(self.links[item].iter().map(|link| {
                    let resource = *renumbered[link.resource()].get_or_insert(resources);
                    resources = resources.max(resource + 1);
                    Link::new(resource, link.amount)
                }));
            }
            Packing {
                items: members.iter().map(|&item| self.items[item]).collect(),
                links,
                resources,
            }
        };
        let groups = sets.groups(0..self.items.len());
        groups.into_iter().map(extract).collect()
    }
}
