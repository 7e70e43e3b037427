//! What is run at scale, and what each case should reach.

pub const BEACON: Task = Task::Run(
    r#"
robots = { count = {robots}, density = 6.366197723675814 } # 20 / π
protocol = { name = "beacon" }
schedule = { rounds = 20 }"#,
);
pub const FACILITY: Task = Task::Run(
    r#"
robots = { count = {robots}, cost = { uniform = [1.5, 4.5] } }
protocol = { name = "facility" }"#,
);
pub const MWIS: Task = Task::Run(
    r#"
robots = { count = {robots}, density = 3, weight = { uniform = [1, 10] } }
protocol = { name = "mwis" }"#,
);
pub const TREASURE: Task = Task::Run(
    r#"
robots = { count = {robots}, strength = { integers = [1, 3] } }
treasures = { count = {treasures}, weight = { integers = [2, 6] } }
protocol = { name = "treasure" }"#,
);
pub const DISPATCH: Task = Task::Run(
    r#"
robots = { count = {robots}, density = 0.075, speed = 0.1 } # 30 on 20 × 20
treasures = { count = 300, release = { integers = [1, 1500] } }
network = { range = 8.0 }
sensing = { range = 0.0, position = true }
protocol = { name = "dispatch" }"#,
);
const TABLE: Task = Task::Run(
    r#"
robots = { file = "{table}" }
protocol = { name = "beacon" }
schedule = { rounds = 1 }"#,
);

pub const BATCH: &str = "--engine=batch";
pub const ACTORS: &str = "--engine=actors";
pub const TCP: &str = "--engine=tcp";
const CLASSIC: &str = "--set=protocol.variant=classic";
pub const REFINED: &str = "--set=protocol.variant=refined";
pub const ASYNC: &str = "--set=schedule.mode=async";
pub const LOSS: &str = "--set=network.loss=0.1";
const CLUSTERS: &str = "--set=robots.layout=clusters";
const MOBILE: &str = "--set=mobility.speed=0.05";
/// With a radio range, the variant is `mesh`.
pub const SHORT_RADIO: &str = "--set=network={range=1.0,payload=60}";
pub const FACILITY_RADIO: &str = "--set=network={range=2.5,payload=60}";
pub const BLIND: &str = "--set=sensing.range=0";
const MILLION: u32 = 1_000_000;

/// A target, at a case's full size.
#[derive(Clone, Copy)]
pub enum Check {
    /// The most peak memory, in MiB.
    Memory(f64),
    /// The most wall time.
    Seconds(f64),
    /// The greatest certified ratio.
    Ratio(f64),
    /// The most growth in time and in memory from a tenth of the robots.
    Growth(f64, f64),
    /// The least speed-up of two threads over one, with a tenth of the robots.
    SpeedUp(f64),
    /// The most time, as a multiple of an earlier case's.
    Beside(&'static str, f64),
}

const LINEAR: Check = Check::Growth(14.0, 11.0);
/// A quadratic step grows a hundredfold. This is n^1.5, which leaves room for caches and rounds.
const SUBQUADRATIC: Check = Check::Growth(32.0, 11.0);

const PLANNED: &[Check] = &[Check::Seconds(60.0), Check::Memory(2048.0)];

/// What the binary is asked to do.
#[derive(Clone, Copy)]
pub enum Task {
    /// Run this TOML, with the placeholders `{robots}`, `{treasures}` and `{table}`.
    Run(&'static str),
    /// Start this planner on so many independent tables.
    Plan(&'static str, u64),
}

pub struct Case {
    pub name: &'static str,
    pub task: Task,
    pub arguments: &'static [&'static str],
    pub robots: u32,
    pub checks: &'static [Check],
}

const fn case(
    name: &'static str,
    task: Task,
    arguments: &'static [&'static str],
    robots: u32,
    checks: &'static [Check],
) -> Case {
    Case {
        name,
        task,
        arguments,
        robots,
        checks,
    }
}

#[rustfmt::skip]
pub const CASES: &[Case] = &[
    case("beacon batch", BEACON, &[BATCH], MILLION, &[LINEAR, Check::Memory(400.0)]),
    case("beacon actors", BEACON, &[ACTORS], MILLION, &[LINEAR, Check::Memory(1536.0)]),
    case("beacon mobile", BEACON, &[BATCH, MOBILE], MILLION, &[LINEAR, Check::Memory(400.0)]),
    case("facility classic", FACILITY, &[BATCH, CLASSIC], MILLION, &[LINEAR]),
    case("facility refined", FACILITY, &[BATCH, REFINED], MILLION, &[
        LINEAR, Check::Ratio(1.02), Check::Memory(4096.0), Check::Seconds(60.0), Check::SpeedUp(1.5),
    ]),
    case("facility mesh", FACILITY, &[BATCH, FACILITY_RADIO, BLIND], MILLION, &[
        LINEAR, Check::Memory(3072.0), Check::Beside("facility refined", 2.0),
    ]),
    case("mwis classic", MWIS, &[BATCH, CLASSIC], MILLION, &[LINEAR]),
    case("mwis refined", MWIS, &[BATCH, REFINED], MILLION, &[LINEAR]),
    case("mwis mesh", MWIS, &[BATCH, SHORT_RADIO, BLIND], MILLION, &[LINEAR]),
    case("treasure classic", TREASURE, &[BATCH, CLASSIC], MILLION, &[LINEAR]),
    case("treasure refined", TREASURE, &[BATCH, REFINED], MILLION, &[LINEAR]),
    case("treasure mesh", TREASURE, &[BATCH, SHORT_RADIO, BLIND], MILLION, &[LINEAR]),
    case("async", FACILITY, &[BATCH, CLASSIC, ASYNC], 100_000, &[SUBQUADRATIC]),
    case("loss", FACILITY, &[BATCH, CLASSIC, LOSS], 100_000, &[SUBQUADRATIC]),
    case("tcp", FACILITY, &[TCP, CLASSIC, "--processes=2"], 100_000, &[SUBQUADRATIC]),
    case("clusters", FACILITY, &[BATCH, CLASSIC, CLUSTERS], 100_000, &[SUBQUADRATIC]),
    case("table", TABLE, &[BATCH], MILLION, &[SUBQUADRATIC]),
    case("plan gateways", Task::Plan("gateways", 1), &["--range=2.5", "--k=10", "--method=greedy"], 100_000, PLANNED),
    case("plan cover small", Task::Plan("cover", 1), &["--radius=2", "--disks=3"], 100_000, PLANNED),
    case("plan cover large", Task::Plan("cover", 1), &["--radius=50", "--disks=3"], 100_000, PLANNED),
    case("plan centres", Task::Plan("centres", 2), &["--k=10"], 2_000, PLANNED),
];
