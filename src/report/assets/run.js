// The page of a run, or of a plan, which has a map and no rounds.
import { byId, figure, plural, readData, showHeader, terms } from "./dom.js";
import { MapView } from "./map.js";
import { Swarm } from "./swarm.js";
import { Timeline } from "./timeline.js";

function runFacts(run, map) {
  const { valid, objective, bound, exact, ratio } = run.oracle;
  const state = run.stabilized ? "stable" : "not stable";
  return [
    [map.robots < map.ids.length ? "robots and treasures" : "robots", figure(map.total)],
    ["outcome", `${run.interrupted ? "interrupted" : state}, ${valid ? "valid" : "invalid"}`],
    [run.stabilized ? "rounds to stabilize" : "last change in round", figure(run.rounds_to_stabilize)],
    [run.objective, figure(objective)],
    bound !== null && [exact ? "optimum" : "proven bound", figure(bound)],
    ratio !== null && ["ratio", ratio.toFixed(3)],
    !run.central && ["broadcasts", figure(run.messages.broadcasts)],
    run.channel && ["channel load", `${(100 * run.channel.mean_load).toFixed(1)}%`],
    run.channel && ["collided", `${((100 * run.messages.collided) / (run.messages.offered || 1)).toFixed(1)}%`],
  ].filter(Boolean);
}

function runNotes({ stride, rounds, series, oracle, messages }) {
  const [example] = oracle.violations;
  const culprits = example && example.ids.length > 0 ? ` (${example.ids.slice(0, 8).join(", ")})` : "";
  return [
    example && `The result has ${plural(oracle.violation_count, "violation")}, such as: ${example.rule}${culprits}.`,
    messages.unsent > 0 && `${plural(messages.unsent, "broadcast")} never got on the air whole: it was busy, or the round was too short.`,
    stride > 1 && `The recording is thinned: the map shows one round in ${figure(stride)}, and the first and the last.`,
    series.length < rounds && `A point of the charts stands for ${plural(series[0].round, "round")}, and shows their highest count.`,
  ];
}

function mapNotes({ ids, total, axes, edges_thinned: edgesThinned }) {
  return [
    ids.length < total && `The map is thinned to a patch of ${figure(ids.length)} of the ${figure(total)} robots. Its legend and lists count only those; the other figures count all.`,
    axes.length === 0 && "This swarm is a graph and has no positions, so the map is only a layout of it.",
    edgesThinned && "Only each robot's shortest edges are recorded, so a list of neighbours may be incomplete.",
  ];
}

function showRecording({ title, subtitle, facts, notes, map, run }) {
  showHeader(title, subtitle, [...notes, ...mapNotes(map), ...(run ? runNotes(run) : [])].filter(Boolean));
  byId("facts").append(...terms([...(run ? runFacts(run, map) : []), ...facts]));
  const view = new MapView(new Swarm(map));
  if (run && run.rounds > 0) new Timeline(run, (round) => view.show(round));
}

showRecording(readData());
