//! Writes integer programs in CPLEX LP format, for the user's own solver.

use std::io::{self, BufWriter, Write};

use swarmlet_sim::{Id, Kind, World};

/// CBC allows a variable 100 characters. This is what `selected()` leaves for a name,
pub const LONGEST_ALONE: usize = 90;
/// and this what `serves(,)` leaves for each of two.
pub const LONGEST_IN_PAIR: usize = 45;
/// Stands in an objective or a row that would be empty. No other variable lacks brackets.
const PLACEHOLDER: &str = "nothing";

/// A coefficient and a variable.
type Term = (f64, String);

/// Each thing's name as it may stand in a variable, by slot.
pub fn names(world: &World, name_of_id: &dyn Fn(Id) -> String, longest: usize) -> Vec<String> {
    let ids = world.profiles().iter().map(|thing| thing.id);
    ids.map(|id| escape(&name_of_id(id), id, longest)).collect()
}

fn escape(name: &str, id: Id, longest: usize) -> String {
    let spell = |byte: u8| match byte.is_ascii_alphanumeric() || byte == b'_' {
        true => char::from(byte).to_string(),
        false => format!("#{byte:02x}"),
    };
    let escaped: String = name.bytes().map(spell).collect();
    if escaped.len() > longest {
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
pub struct LpWriter<'a> {
    out: BufWriter<&'a mut dyn Write>,
    has_rows: bool,
}

impl<'a> LpWriter<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self {
            out: BufWriter::new(out),
            has_rows: false,
        }
    }

    pub fn objective(&mut self, sense: &str, terms: impl Iterator<Item = Term>) -> io::Result<()> {
        write!(self.out, "{sense}\n objective:")?;
        self.sum(terms)?;
        writeln!(self.out, "\nSubject To")
    }

    pub fn row(&mut self, terms: impl IntoIterator<Item = Term>, relation: &str) -> io::Result<()> {
        self.has_rows = true;
        self.sum(terms)?;
        writeln!(self.out, " {relation}")
    }

    fn sum(&mut self, terms: impl IntoIterator<Item = Term>) -> io::Result<()> {
        let mut terms = terms.into_iter().peekable();
        if terms.peek().is_none() {
            write!(self.out, " 0 {PLACEHOLDER}")?;
        }
        for (at, (coefficient, variable)) in terms.enumerate() {
            // Some readers limit the length of a line.
            if at > 0 && at % 2 == 0 {
                write!(self.out, "\n  ")?;
            }
            let sign = if coefficient < 0.0 { '-' } else { '+' };
            match coefficient.abs() {
                1.0 => write!(self.out, " {sign} {variable}")?,
                size => write!(self.out, " {sign} {size:?} {variable}")?,
            }
        }
        Ok(())
    }

    /// Declares the binary variables, and ends the program.
    pub fn finish(mut self, variables: impl Iterator<Item = String>) -> io::Result<()> {
        let mut variables = variables.peekable();
        // GLPK refuses a program without rows, so it gets one that holds anyway.
        if !self.has_rows {
            let any = variables.peek().map_or(PLACEHOLDER, String::as_str);
            self.row([(1.0, any.to_owned())], "<= 1")?;
        }
        writeln!(self.out, "Binary")?;
        variables.try_for_each(|variable| writeln!(self.out, " {variable}"))?;
        writeln!(self.out, "End")?;
        self.out.flush()
    }
}
