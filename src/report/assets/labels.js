// Words and units for a sweep's keys and figures. Each entry is [words, unit].

// Swarmlet converts no lengths, so they are in whatever unit the scenario uses.
const LENGTH = "length units";
const SPEED = "length units per round";

const FIGURE_LABELS = {
  robots: ["Number of robots"],
  rounds_to_stabilize: ["Time to stabilize", "rounds"],
  rounds_run: ["Length of the run", "rounds"],
  role_changes: ["Number of role changes"],
  objective: ["Objective value"],
  bound: ["Bound on the optimum"],
  ratio: ["Ratio of objective to bound"],
  broadcasts: ["Number of broadcasts"],
  bytes: ["Data broadcast", "bytes"],
  delivered: ["Messages delivered"],
  dropped: ["Messages lost"],
  longest_range: ["Longest radio range", LENGTH],
  longest_trip: ["Longest trip", LENGTH],
  rounds_to_recover: ["Time to recover", "rounds"],
  robots_changed: ["Robots that changed role"],
  most_changes: ["Most role changes of one robot"],
  farthest_change: ["Farthest role change", LENGTH],
  valid_share: ["Share of valid rounds"],
  mean_ratio: ["Mean ratio of objective to bound"],
  worst_ratio: ["Worst ratio to the optimum"],
  proven_factor: ["Proven approximation factor"],
  top_speed: ["Top speed of the vehicle", SPEED],
  events: ["Number of kinetic events"],
  role_changes_per_event: ["Role changes per event"],
  longest_wait: ["Longest wait", "rounds"],
  last_completion: ["Last completion", "round"],
  distance_driven: ["Distance driven", LENGTH],
  baseline_nearest: ["Mean wait with a central dispatcher", "rounds"],
  violating_share: ["Share of robots breaking a rule"],
  longest_sensed: ["Longest sensing range", LENGTH],
  largest: ["Largest message", "bytes"],
  frames: ["Frames sent"],
  collided: ["Messages lost to collisions"],
  unsent: ["Broadcasts never sent"],
  mean_load: ["Mean channel load", "share of time"],
  mean_energy_mj: ["Mean energy per robot", "mJ"],
};

const KEY_LABELS = {
  "robots.count": ["Number of robots"],
  "robots.size": ["Side of the area", LENGTH],
  "robots.dimensions": ["Number of dimensions"],
  "robots.clusters": ["Number of clusters"],
  "robots.spread": ["Cluster spread", LENGTH],
  "robots.cost": ["Opening cost"],
  "robots.speed": ["Robot speed", SPEED],
  "treasures.count": ["Number of treasures"],
  "treasures.size": ["Side of the treasures' area", LENGTH],
  "treasures.spread": ["Treasure cluster spread", LENGTH],
  "protocol.name": ["Protocol"],
  "protocol.range": ["Protocol range", LENGTH],
  "protocol.speed": ["Vehicle speed", "× fastest robot"],
  "protocol.epsilon": ["Tolerance ε"],
  "schedule.mode": ["Schedule"],
  "schedule.order": ["Activation order"],
  "schedule.period_ms": ["Activation period", "ms"],
  "schedule.settle_rounds": ["Settling time", "rounds"],
  "schedule.max_rounds": ["Time limit", "rounds"],
  "schedule.rounds": ["Length of the run", "rounds"],
  "network.range": ["Radio range", LENGTH],
  "network.links": ["Measured links"],
  "network.usable": ["Least delivery ratio of a link"],
  "network.radio": ["Radio"],
  "network.payload": ["Frame payload", "bytes"],
  "network.rate": ["Bit rate", "bit/s"],
  "network.channel": ["Channel access"],
  "network.overhead": ["Frame overhead", "bytes"],
  "network.round_ms": ["Round length", "ms"],
  "network.interference": ["Interference range", LENGTH],
  "network.transmit_mw": ["Transmit power", "mW"],
  "network.receive_mw": ["Receive power", "mW"],
  "network.idle_mw": ["Idle power", "mW"],
  "network.loss": ["Loss probability"],
  "network.delay": ["Message delay", "rounds"],
  "network.duplication": ["Duplication probability"],
  "network.burst.enter": ["Probability that a burst begins"],
  "network.burst.leave": ["Probability that a burst ends"],
  "network.burst.loss": ["Loss probability in a burst"],
  "network.fading.at": ["Fading distance", LENGTH],
  "network.fading.loss": ["Fading loss probability"],
  "network.fading.exponent": ["Fading exponent"],
  "network.lease": ["Neighbour timeout", "rounds"],
  "sensing.range": ["Sensing range", LENGTH],
  "sensing.noise": ["Relative sensing error"],
  "mobility.until_round": ["Duration of motion", "rounds"],
  "mobility.speed": ["Speed", SPEED],
  "mobility.pause": ["Pause at a waypoint", "rounds"],
  "mobility.deviation": ["Velocity deviation", SPEED],
  "mobility.groups": ["Number of groups"],
  "mobility.spread": ["Group spread", LENGTH],
  "mobility.file": ["Trace"],
  "oracle.effort": ["Oracle effort", "passes"],
  "oracle.check_every": ["Time between checks", "rounds"],
};

const SECTION_WORDS = { robots: "robot", treasures: "treasure", faults: "fault", protocol: "", tcp: "TCP" };
const SUFFIX_UNITS = { ms: "ms", s: "s", m: "m", km: "km", kg: "kg", hz: "Hz", mw: "mW", mj: "mJ", dbm: "dBm", percent: "%" };

const entryOf = (table, name) => (Object.hasOwn(table, name) ? table[name] : undefined);

/** For any other name: `protocol.back_off_ms` is "Back off" in ms, and `faults.0.round` is "Fault 1 round". */
function spelledOut(name) {
  const [, stem, suffix] = name.match(/^(.+)_([a-z]+)$/) || [];
  const unit = entryOf(SUFFIX_UNITS, suffix);
  const parts = (unit ? stem : name).split(".").map((part, index, all) => {
    if (index > 0) return /^\d+$/.test(part) ? Number(part) + 1 : part;
    return all.length > 1 ? entryOf(SECTION_WORDS, part) ?? part : part;
  });
  const words = parts.join(" ").replace(/[_\s]+/g, " ").trim() || name;
  return [words.charAt(0).toUpperCase() + words.slice(1), unit];
}

function labelOf(table, name) {
  const [words, unit] = entryOf(table, name) || spelledOut(name);
  return { words, unit };
}

export const figureLabel = (name) => labelOf(FIGURE_LABELS, name);

/** Keys that would read alike keep their names. */
export function keyLabels(names) {
  const labels = names.map((name) => labelOf(KEY_LABELS, name));
  const isShared = ({ words }) => labels.filter((other) => other.words === words).length > 1;
  return labels.map((label, index) => (isShared(label) ? { ...label, words: names[index] } : label));
}

export const axisLabel = ({ words, unit }) => (unit ? `${words} (${unit})` : words);

/** As in "Round length: 500 ms". */
export function legendLabel({ words, unit }, value) {
  const singular = value === "1" && /^(rounds|bytes)$/.test(unit);
  return `${words}: ${value}${unit ? ` ${singular ? unit.slice(0, -1) : unit}` : ""}`;
}
