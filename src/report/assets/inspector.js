// Describes the selected robot.
import { figure, html, link, terms } from "./dom.js";

const MOST_NAMES = 60;
const USAGE_NAMES = new Map([["airtime_s", "seconds sending"], ["load", "channel load"], ["energy_mj", "energy in mJ"]]);
const SKILL_NAMES = ["none", "a", "b", "a and b"];

function properties(swarm, thing, name) {
  const { map } = swarm;
  const [role, partner] = [swarm.role(thing), swarm.partner(thing)];
  const rows = [["role", role]];
  if (swarm.partners[thing] !== null) {
    rows.push([swarm.look(thing).partner || "partner", partner === undefined ? "one not on the map" : name(partner)]);
  }
  if (partner !== undefined && !swarm.graph) rows.push(["distance", figure(swarm.distance(thing, partner))]);
  if (swarm.isPresent(thing)) rows.push(["range", swarm.ranges[thing] > 3e38 ? "unlimited" : figure(swarm.ranges[thing])]);
  if (!swarm.graph) rows.push(["position", map.axes.map((_, axis) => figure(map.origin[axis] + swarm.axes[axis][thing])).join("; ")]);
  for (const [attribute, values] of Object.entries(map.attributes)) {
    if (values[thing] === null) continue;
    rows.push([USAGE_NAMES.get(attribute) || attribute, attribute === "skills" ? SKILL_NAMES[values[thing]] : figure(values[thing])]);
  }
  return html("dl", {}, terms(rows));
}

/** The inspector's content. A click on another thing's name calls `visit` with it. */
export function describe(swarm, thing, visit) {
  if (thing === null) return [html("p", { class: "quiet" }, "Select a robot to see its role, range and neighbours.")];
  const name = (other) => link(swarm.map.names[other], () => visit(other));
  const list = (id, heading, things) => html("div", { id },
    html("strong", {}, `${heading}: ${figure(things.length)}`),
    html("div", { class: "names" }, things.slice(0, MOST_NAMES).map(name), things.length > MOST_NAMES ? "…" : ""));
  const dependants = swarm.things.filter((other) => swarm.partners[other] === swarm.map.ids[thing]);
  const isPair = dependants.length === 1 && dependants[0] === swarm.partner(thing);
  return [
    html("h2", {}, html("span", { class: "quiet" }, thing < swarm.map.robots ? "Robot " : "Treasure "), swarm.map.names[thing]),
    properties(swarm, thing, name),
    dependants.length > 0 && !isPair ? list("dependants", swarm.look(thing).dependants || "Partner of", dependants) : "",
    list("neighbours", swarm.map.links ? "Hears" : "Neighbours", swarm.neighbours(thing)),
  ];
}
