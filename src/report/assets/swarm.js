// The recorded swarm, in whichever round is asked for. A thing is an index into its columns.
import { extent, upTo } from "./dom.js";
import { adjacency, layOut, reach } from "./graph.js";

// The recording has single precision, and a distance equal to the range is in range.
const PRECISION = 2e-7;

/** Replays one column's changes into `now`. */
class Track {
  constructor({ steps }, count) {
    Object.assign(this, { steps, now: new Array(count).fill(0), played: 0 });
  }

  seek(round) {
    const { steps, now } = this;
    const due = Math.min(steps.length, Math.max(1, steps.filter((step) => step.round <= round).length));
    for (const { at, to } of steps.slice(due < this.played ? 0 : this.played, due)) {
      for (let index = 0; index < to.length; index++) now[at ? at[index] : index] = to[index];
    }
    this.played = due;
  }
}

/** The points that an overlay touches. */
function overlayPoints({ points, centres, radius, ends, stops }) {
  if (centres) return centres.flatMap((centre) => [-radius, radius].map((by) => centre.map((value) => value + by)));
  return points || (ends ? ends.flat() : stops.map((stop) => stop[1]));
}

export class Swarm {
  constructor(map) {
    const count = map.ids.length;
    this.map = map;
    this.things = upTo(count);
    this.byId = new Map(map.ids.map((id, thing) => [id, thing]));
    this.tracks = [map.roles, map.partners, map.ranges, ...map.axes].map((track) => new Track(track, count));
    [this.roles, this.partners, this.ranges, ...this.axes] = this.tracks.map((track) => track.now);
    this.graph = map.axes.length === 0 ? adjacency(count, map.edges) : null;
    if (this.graph) this.axes = layOut(this.graph);
    while (this.axes.length < 3) this.axes.push(new Array(count).fill(0));
    this.bounds = upTo(3).map((axis) => this.measure(axis));
    if (map.trips) this.followTrips();
    this.seek(Infinity);
  }

  /** Notes for each thing every round in which it moved, and where to. */
  followTrips() {
    const rounds = [...new Set(this.map.axes.flatMap((track) => track.steps.map((step) => step.round)))].sort((a, b) => a - b);
    this.stops = this.things.map(() => []);
    this.lastMove = rounds[rounds.length - 1];
    for (const round of rounds) {
      this.seek(round);
      this.stops.forEach((stops, thing) => {
        const [place, last] = [this.axes.map((along) => along[thing]), stops[stops.length - 1]];
        if (!last || place.some((value, axis) => value !== last.place[axis])) stops.push({ round, place });
      });
    }
  }

  /** The places that a thing has been in from a round until now. */
  way(thing, since) {
    return this.stops[thing].filter(({ round }) => since <= round && round <= this.round).map((stop) => stop.place);
  }

  /** How far things and overlays ever get along an axis. */
  measure(axis) {
    const track = this.map.axes[axis];
    const own = track ? track.steps.flatMap((step) => extent(step.to)) : [...this.axes[axis]];
    return extent(own.concat(this.map.overlays.flatMap(overlayPoints).map((point) => this.local(point)[axis])));
  }

  seek(round) {
    this.round = round;
    this.tracks.forEach((track) => track.seek(round));
  }

  /** A point of the world, counted from the recording's origin. */
  local(point) {
    return point.map((value, axis) => value - this.map.origin[axis]);
  }

  role(thing) {
    return this.map.role_names[this.roles[thing]];
  }

  isPresent(thing) {
    return !["absent", "done", "unseen"].includes(this.look(thing).mark);
  }

  look(thing) {
    return this.map.looks[this.roles[thing]];
  }

  /** Undefined if there is none, or it is not on the map. */
  partner(thing) {
    return this.byId.get(this.partners[thing]);
  }

  distance(from, to) {
    return Math.hypot(...this.axes.map((along) => along[from] - along[to]));
  }

  /** The things present within this one's range, or that it hears over measured links. */
  neighbours(thing) {
    if (!this.isPresent(thing)) return [];
    if (this.map.links) return this.map.links.filter(([from, to]) => to === thing && this.isPresent(from)).map(([from]) => from);
    const offset = this.graph ? 0 : Math.hypot(...this.axes.map((along) => along[thing]));
    const range = this.ranges[thing] * (1 + 2 * PRECISION) + offset * PRECISION;
    const [xs] = this.axes;
    const isNear = (other) => Math.abs(xs[other] - xs[thing]) <= range && this.distance(thing, other) <= range;
    const near = this.graph ? [...reach(this.graph, thing, range).keys()] : this.things.filter(isNear);
    return near.filter((other) => other !== thing && this.isPresent(other)).sort((a, b) => a - b);
  }
}
