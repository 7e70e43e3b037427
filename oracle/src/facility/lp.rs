//! Facility location as an integer program.

use std::io::{self, Write};

use swarmlet_sim::{Id, Kind, World};

use super::bound::{horizon_through, own_horizons};
use crate::Reach;
use crate::bound::link_limit;
use crate::lp::{LONGEST_IN_PAIR, LpWriter, names, within};
use crate::reach::linked;
use crate::space::near::Near;

/// Writes an integer program whose optimum is the problem's, with
/// [escaped names](crate#names-in-an-integer-program).
///
/// # Errors
/// If writing fails.
pub fn write_lp(
    world: &World,
    reach: Reach,
    name_of_id: &dyn Fn(Id) -> String,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (robots, names) = (
        &world.slots_of(Kind::Robot),
        &names(world, name_of_id, LONGEST_IN_PAIR),
    );
    let mut lp = LpWriter::new(out);
    let profiles = world.profiles();
    let near = Near::new(world, robots);
    let own = own_horizons(&near, link_limit(world));
    let servers = |client: usize| {
        if reach == Reach::Linked {
            return linked(world, client, |_| true);
        }
        let mut horizon = own[client].min(reach.farthest());
        near.search(client, horizon, usize::MAX, |other, distance| {
            horizon = horizon.min(horizon_through(world, own[other], distance));
            horizon
        });
        within(world, client, horizon, Kind::Robot)
    };
    let open = |slot: usize| format!("open({})", names[slot]);
    let serves =
        |server: usize, client: usize| format!("serves({},{})", names[server], names[client]);

    let costs = robots.iter().flat_map(|&client| {
        let robot = &profiles[client];
        let trips = servers(client).into_iter();
        let trips = trips.map(move |(server, way)| (robot.demand * way, serves(server, client)));
        [(robot.cost, open(client))].into_iter().chain(trips)
    });
    lp.objective("Minimize", costs)?;
    for &client in robots {
        let servers = servers(client);
        let trips = servers
            .iter()
            .map(|&(server, _)| (1.0, serves(server, client)));
        lp.row(trips.chain([(1.0, open(client))]), ">= 1")?;
        for (server, _) in servers {
            lp.row(
                [(1.0, serves(server, client)), (-1.0, open(server))],
                "<= 0",
            )?;
        }
    }
    lp.finish(robots.iter().map(|&slot| open(slot)))
}
