//! The heaviest independent set as an integer program.

use std::io::{self, Write};

use swarmlet_sim::{Id, Kind, World};

use crate::lp::{LONGEST_ALONE, LpWriter, names, within};

/// Writes an integer program whose optimum is the problem's, with
/// [escaped names](crate#names-in-an-integer-program).
///
/// # Errors
/// If writing fails.
pub fn write_lp(
    world: &World,
    range: f64,
    name_of_id: &dyn Fn(Id) -> String,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (robots, names) = (
        &world.slots_of(Kind::Robot),
        &names(world, name_of_id, LONGEST_ALONE),
    );
    let mut lp = LpWriter::new(out);
    let selected = |slot: usize| format!("selected({})", names[slot]);
    let weights = robots
        .iter()
        .map(|&slot| (world.profiles()[slot].weight, selected(slot)));
    lp.objective("Maximize", weights)?;
    for &slot in robots {
        for (rival, _) in within(world, slot, range, Kind::Robot) {
            if slot < rival {
                lp.row([(1.0, selected(slot)), (1.0, selected(rival))], "<= 1")?;
            }
        }
    }
    lp.finish(robots.iter().map(|&slot| selected(slot)))
}
