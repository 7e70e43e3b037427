//! Writes integer programs in CPLEX LP format, for the user's own solver.

use std::io::{self, BufWriter, Write};

use swarmlet_sim::{Id, Kind, World};

/// The format allows 255 characters, and a variable holds two names.
const LONGEST_NAME: usize = 100;

/// A coefficient and a variable.
type Term = (f64, String);

/// Each thing's name as it may stand in a variable, by slot.
pub fn names(world: &World, name_of_id: &dyn Fn(Id) -> String) -> Vec<String> {
    let ids = world.profiles().iter().map(|thing| thing.id);
    ids.map(|id| escape(&name_of_id(id), id)).collect()
}

fn escape(name: &str, id: Id) -> String {
    let spell = |byte: u8| match byte.is_ascii_alphanumeric() || byte == b'_' {
        true => char::from(byte).to_string(),
        false => format!("#{byte:02x}"),
    };
    let escaped: String = name.bytes().map(spell).collect();
    if escaped.len() > LONGEST_NAME {
        format!("@{id}")
    } else {
        escaped
    }
}

/// The other things of one kind in range, and their distances.
pub fn within(world: &World, centre: usize, range: f64, kind: Kind) -> Vec<(usize, f64)> {
    let mut found = Vec::new();
    world.visit_within(centre, range, |slot, distance| {
        if world.profiles()[slot].kind == kind {
            found.push((slot, distance));
        }
    });
    found
}

/// Takes the objective, then the rows, then the binary variables.
pub struct LpWriter<'a>(BufWriter<&'a mut dyn Write>);

impl<'a> LpWriter<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self(BufWriter::new(out))
    }

    pub fn objective(&mut self, sense: &str, terms: impl Iterator<Item = Term>) -> io::Result<()> {
        write!(self.0, "{sense}\n objective:")?;
        self.sum(terms)?;
        writeln!(self.0, "\nSubject To")
    }

    pub fn row(&mut self, terms: impl IntoIterator<Item = Term>, relation: &str) -> io::Result<()> {
        self.sum(terms)?;
        writeln!(self.0, " {relation}")
    }

    fn sum(&mut self, terms: impl IntoIterator<Item = Term>) -> io::Result<()> {
        for (at, (coefficient, variable)) in terms.into_iter().enumerate() {
            // Some readers limit the length of a line.
            if at > 0 && at % 2 == 0 {
                write!(self.0, "\n  ")?;
            }
            let sign = if coefficient < 0.0 { '-' } else { '+' };
            match coefficient.abs() {
                1.0 => write!(self.0, " {sign} {variable}")?,
                size => write!(self.0, " {sign} {size:?} {variable}")?,
            }
        }
        Ok(())
    }

    /// Declares the binary variables, and ends the program.
    pub fn finish(mut self, mut variables: impl Iterator<Item = String>) -> io::Result<()> {
        writeln!(self.0, "Binary")?;
        variables.try_for_each(|variable| writeln!(self.0, " {variable}"))?;
        writeln!(self.0, "End")?;
        self.0.flush()
    }
}
