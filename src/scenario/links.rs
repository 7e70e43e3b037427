//! `network.links`: measured links, which may stand for the robots too.

use std::path::PathBuf;

use swarmlet_sim::{Id, LinkTable};

use super::Input;
use super::group::GroupSection;
use super::network::NetworkSection;
use crate::formats::links::{self, LinkFile};
use crate::formats::{Dataset, Geometry};
use crate::keys::Scope;
use crate::{Error, Names, Result};

const KEY: &str = "network.links";
const DEFAULT_USABLE: f64 = 0.5;

pub(super) struct MeasuredLinks {
    path: PathBuf,
    file: LinkFile,
    /// The share that a link must deliver both ways for its ends to be neighbours.
    usable: f64,
}

impl MeasuredLinks {
    /// Reads the file, if there is one. A `robots.file` that holds links is taken for `network.links`.
    pub fn read(
        top: &Scope,
        network: &mut NetworkSection,
        robots: &mut GroupSection,
    ) -> Result<Option<Self>> {
        let locate = |key, file: &Option<String>| {
            file.as_ref()
                .map(|file| top.draft.locate(key, file))
                .transpose()
        };
        let scope = top.within("network");
        let mut path = locate(KEY, &network.links)?;
        if let Some(listed) = locate("robots.file", &robots.file)?
            && path
                .as_ref()
                .map_or_else(|| links::is_k7(&listed), |path| *path == listed)
        {
            (path, robots.file) = (Some(listed), None);
        }
        scope.either(("range", &mut network.range), ("links", &mut path))?;
        network.links = None;
        let Some(path) = path else {
            scope.rule_out("columns", &mut network.columns, KEY)?;
            return scope
                .rule_out("usable", &mut network.usable, KEY)
                .map(|()| None);
        };
        if !path.is_file() {
            return Err(scope.error(
                "links",
                format!("names {}, but there is no such file", path.display()),
            ));
        }
        let usable = scope.between(
            "usable",
            *network.usable.get_or_insert(DEFAULT_USABLE),
            0.01,
            1.0,
        )?;
        let absolute = std::path::absolute(&path).unwrap_or_else(|_| path.clone());
        network.links = Some(absolute.to_string_lossy().into_owned());
        Ok(Some(Self {
            file: links::read_columns(&path, network.columns.clone().unwrap_or_default())?,
            path,
            usable,
        }))
    }

    pub fn input(&self) -> Input {
        Input::of_links(&self.file)
    }

    /// The file's nodes as a graph of neighbours.
    pub fn robots(&self) -> Dataset {
        let table = self.table_of(self.file.names.len(), Id::new);
        let edges = table
            .pairs(self.usable)
            .map(|(a, b, _)| (a.number(), b.number(), 1.0));
        Dataset::new(self.file.names.clone(), Geometry::Graph(edges.collect()))
    }

    /// What the worst link between two neighbours delivers.
    pub fn worst_usable(&self) -> f64 {
        let table = self.table_of(self.file.names.len(), Id::new);
        table
            .pairs(self.usable)
            .map(|(.., share)| share)
            .reduce(f64::min)
            .unwrap_or(self.usable)
    }

    /// The links between a swarm's things, which must include every node of the file.
    pub fn table(&self, names: &Names) -> Result<LinkTable> {
        let find = names.matcher();
        let id = |name: &String| {
            find(name).ok_or_else(|| {
                let cause = format!("the node {name:?} is not in the swarm, whose first robot is {:?}", names.of(Id::new(0)));
                let help = "give the robots the file's names, or leave out [robots] and the file stands for them";
                Error::input(cause).in_file(&self.path).help(help)
            })
        };
        let ids: Vec<Id> = self.file.names.iter().map(id).collect::<Result<_>>()?;
        Ok(self.table_of(names.len(), |node| ids[node as usize]))
    }

    fn table_of(&self, things: usize, id: impl Fn(u32) -> Id) -> LinkTable {
        LinkTable::new(
            things,
            self.file
                .links
                .iter()
                .map(|&(from, to, share)| (id(from), id(to), share)),
        )
    }
}
