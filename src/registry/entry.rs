//! A registered problem.

use std::any::TypeId;
use std::fmt;

use crate::Hardware;
use crate::problem::{Algorithm, Attribute, Objective, Problem, RESERVED, Traits, Variant};

/// A [`Problem`]'s constants, and its variants.
#[derive(Clone)]
pub(crate) struct Entry {
    problem: TypeId,
    pub name: &'static str,
    pub objective: Objective,
    pub parameters: &'static [&'static str],
    pub attributes: &'static [Attribute],
    pub has_treasures: bool,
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
            variant_key: P::VARIANT_KEY,
            checks_each_round: P::CHECKS_EACH_ROUND,
            variants: Vec::new(),
        }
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
        self.assert_names_are_free();
    }

    fn assert_names_are_free(&self) {
        let problem = self.name;
        for name in self.all_parameters() {
            let is_taken = ["name", self.variant_key].contains(&name);
            assert!(
                !is_taken && is_bare(name),
                "{problem} cannot call a parameter {name:?}"
            );
        }
        for &Attribute { name, .. } in self.all_attributes() {
            let is_taken = RESERVED.contains(&name);
            assert!(
                !is_taken && is_bare(name),
                "{problem} cannot call an attribute {name:?}"
            );
        }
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
