//! A registered problem.

use std::any::TypeId;
use std::fmt;

use crate::problem::{
    Algorithm, Attribute, Declared, External, Objective, Problem, RESERVED, Traits, Variant,
};
use crate::{Error, Hardware, Result};

/// A [`Problem`]'s constants, and its variants.
#[derive(Clone)]
pub(crate) struct Entry {
    problem: TypeId,
    pub name: &'static str,
    pub objective: Objective,
    pub parameters: &'static [&'static str],
    pub attributes: &'static [Attribute],
    pub has_treasures: bool,
    pub drives: bool,
    pub variant_key: &'static str,
    pub checks_each_round: bool,
    pub variants: Vec<Algorithm>,
}

impl Entry {
    pub(super) fn new<P: Problem>() -> Self {
        Self {
            problem: TypeId::of::<P>(),
            name: P::NAME,
            objective: P::OBJECTIVE,
            parameters: P::PARAMETERS,
            attributes: P::ATTRIBUTES,
            has_treasures: P::TREASURES,
            drives: P::DRIVES,
            variant_key: P::VARIANT_KEY,
            checks_each_round: P::CHECKS_EACH_ROUND,
            variants: Vec::new(),
        }
    }

    pub(super) fn external(declared: Declared) -> Result<Self> {
        let entry = Self {
            name: declared.name,
            objective: declared.objective,
            parameters: declared.parameters,
            attributes: declared.attributes,
            variants: vec![declared.algorithm],
            ..Self::new::<External>()
        };
        entry
            .taken_name()
            .map_or(Ok(entry), |cause| Err(Error::input(cause)))
    }

    pub(super) fn add<P: Problem>(&mut self, variant: Variant<P>) {
        if self.problem != TypeId::of::<P>() {
            *self = Self::new::<P>();
        }
        let mut new = variant.erase();
        for old in &mut self.variants {
            old.traits.is_default &= !new.traits.is_default;
            old.traits.is_default_under_limits &= !new.traits.is_default_under_limits;
        }
        match self.position(new.traits.name) {
            Some(place) => {
                new.traits.is_default |= self.variants[place].traits.is_default;
                new.traits.is_default_under_limits |=
                    self.variants[place].traits.is_default_under_limits;
                self.variants[place] = new;
            }
            None => self.variants.push(new),
        }
        if let Some(cause) = self.taken_name() {
            panic!("{cause}");
        }
    }

    /// Says which parameter or attribute has a name that it cannot have, if any.
    fn taken_name(&self) -> Option<String> {
        let find = |kind, mut names: Vec<&str>, taken: &[&str]| {
            names.retain(|name| taken.contains(name) || !is_bare(name));
            Some(format!(
                "{} cannot call {kind} {:?}",
                self.name,
                names.first()?
            ))
        };
        let attributes = self.all_attributes().map(|attribute| attribute.name);
        let parameters = self.all_parameters().collect();
        find("a parameter", parameters, &["name", self.variant_key]).or(find(
            "an attribute",
            attributes.collect(),
            &RESERVED,
        ))
    }

    pub fn position(&self, variant: &str) -> Option<usize> {
        self.variant_names().position(|name| name == variant)
    }

    pub fn default_position(&self, hardware: &Hardware) -> usize {
        let find = |test: fn(&Traits) -> bool| {
            self.variants
                .iter()
                .position(|variant| test(&variant.traits))
        };
        let under_limits =
            find(|variant| variant.is_default_under_limits).filter(|_| hardware.is_limited());
        under_limits
            .or(find(|variant| variant.is_default))
            .unwrap_or(0)
    }

    pub fn variant_names(&self) -> impl Iterator<Item = &'static str> {
        self.variants.iter().map(|variant| variant.traits.name)
    }

    /// The problem's, and every variant's.
    pub(super) fn all_parameters(&self) -> impl Iterator<Item = &'static str> {
        let of_variants = self
            .variants
            .iter()
            .flat_map(|variant| variant.traits.parameters);
        self.parameters.iter().chain(of_variants).copied()
    }

    /// The problem's, and every variant's.
    pub(super) fn all_attributes(&self) -> impl Iterator<Item = &'static Attribute> {
        let of_variants = self
            .variants
            .iter()
            .flat_map(|variant| variant.traits.attributes);
        self.attributes.iter().chain(of_variants)
    }
}

/// Whether `--set` can reach a key of this name.
fn is_bare(name: &str) -> bool {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-".contains(letter);
    name.chars().all(is_plain) && !name.chars().all(|letter| letter.is_ascii_digit())
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} {:?}",
            self.name,
            Vec::from_iter(self.variant_names())
        )
    }
}
