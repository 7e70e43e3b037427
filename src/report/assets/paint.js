// What the map looks like, whichever pen draws it.
import { clamp, figure, roundStep } from "./dom.js";
import { AMBER, BLUE, GREEN, GREY, INK, PINK, RED, seriesStyle } from "./marks.js";

const MARK_STYLES = {
  chosen: { shape: "diamond", colour: RED, size: 5.5 },
  ordinary: { shape: "circle", colour: BLUE, size: 3.2 },
  idle: { shape: "triangle", colour: GREY, size: 3 },
  taken: { shape: "square", colour: RED, size: 5.5 },
  waiting: { shape: "square", colour: AMBER, size: 4.5, hollow: true },
  done: { shape: "square", colour: GREEN, size: 2.4 },
  unseen: { shape: "circle", colour: GREY, size: 0 },
  failed: { shape: "cross", colour: RED, size: 4.5 },
  absent: { shape: "cross", colour: GREY, size: 2.8 },
};
const OVERLAY_COLOURS = [GREEN, PINK, INK, AMBER];
const OVERLAY_MARKS = {
  sites: { shape: "triangle", size: 6 },
  circles: { shape: "circle", size: 6, hollow: true },
  links: { shape: "line", size: 5 },
  path: { shape: "wedge", size: 6 },
};
// Beyond these, lines hide more than they show, and slow the map down.
const MOST_EDGES_DRAWN = 40000;
const MOST_LINK_PIXELS = 300000;
// A robot's trail shows this share of the run or 100 rounds, unless the robot is selected.
const TRAIL_SHARE = 0.1;
const MOST_TRAILS = 1000;

const roleStyle = (map, number) => MARK_STYLES[map.looks[number].mark] || { ...seriesStyle(number), dash: null };
const overlayStyle = ({ shape }, index) => ({ ...OVERLAY_MARKS[shape], colour: OVERLAY_COLOURS[index % OVERLAY_COLOURS.length] });

/** The roles that some thing has in this round, with their counts, and the overlays. */
export function legendEntries({ map, roles }) {
  const counts = map.role_names.map(() => 0);
  roles.forEach((number) => counts[number]++);
  const entries = map.role_names.map((role, number) => ({ name: `${role} ${figure(counts[number])}`, style: roleStyle(map, number) }));
  const overlays = map.overlays.map((overlay, index) => ({ name: overlay.label, style: overlayStyle(overlay, index) }));
  return entries.filter(({ style }, number) => counts[number] > 0 && style.size > 0).sort((a, b) => b.style.size - a.style.size).concat(overlays);
}

/** Every thing's pixel. */
export function project(swarm, camera) {
  const toPixels = camera.projection();
  return camera.view.map((axis, index) => swarm.axes[axis].map(toPixels[index]));
}

class Painting {
  constructor(pen, swarm, camera) {
    Object.assign(this, { pen, swarm, camera });
    [this.xs, this.ys] = project(swarm, camera);
    this.visible = swarm.things.filter((thing) => this.shows(thing) && swarm.look(thing).mark !== "unseen");
    const spacing = Math.sqrt((camera.width * camera.height) / Math.max(1, this.visible.length));
    this.magnification = clamp(spacing / 30, 0.36, 1.35);
  }

  shows(thing) {
    const [x, y] = [this.xs[thing], this.ys[thing]];
    return x > -9 && y > -9 && x < this.camera.width + 9 && y < this.camera.height + 9;
  }

  join(pairs, style) {
    const ends = [];
    for (const [from, to] of pairs) ends.push(this.xs[from], this.ys[from], this.xs[to], this.ys[to]);
    this.pen.lines(ends, style);
  }

  /** Draws edges and partners, and says whether it left any out. */
  links() {
    const { swarm, xs, ys, camera } = this;
    const inSight = ([from, to]) => to !== undefined && (this.shows(from) || this.shows(to));
    const edges = swarm.map.edges.filter(inSight);
    const partners = swarm.things.map((thing) => [thing, swarm.partner(thing)]).filter(inSight);
    const length = ([from, to]) => Math.min(camera.width, Math.abs(xs[from] - xs[to]) + Math.abs(ys[from] - ys[to]));
    const fits = (pairs) => pairs.length <= MOST_EDGES_DRAWN && pairs.reduce((sum, pair) => sum + length(pair), 0) <= MOST_LINK_PIXELS;
    const layers = [[edges, "#d2d8e0"], [partners, "#8ab6d6"]].filter(([pairs]) => fits(pairs));
    for (const [pairs, colour] of layers) this.join(pairs, { colour, width: 1 });
    return layers.length < 2;
  }

  trips(things, since, style) {
    const { swarm, camera } = this;
    const toPixels = camera.projection();
    const pixel = (place) => camera.view.map((axis, index) => toPixels[index](place[axis]));
    const legs = (way) => way.slice(1).flatMap((to, index) => [...way[index], ...to]);
    this.pen.lines(things.flatMap((thing) => legs(swarm.way(thing, since).map(pixel))), style);
  }

  things() {
    const { swarm } = this;
    const layers = swarm.map.role_names.map((_, number) => ({ style: roleStyle(swarm.map, number), places: [] }));
    for (const thing of this.visible) layers[swarm.roles[thing]].places.push(this.xs[thing], this.ys[thing]);
    for (const { style, places } of layers.sort((a, b) => a.style.size - b.style.size)) {
      // A role that few have must not get lost in the crowd.
      const isRare = places.length / 2 < this.visible.length / 20;
      this.pen.marks(places, { ...style, size: style.size * Math.max(this.magnification, isRare ? 0.65 : 0) });
    }
  }

  overlay({ points, centres, radius, ends, stops }, style) {
    const { pen, swarm, camera } = this;
    const toPixels = camera.projection();
    const pixel = (point) => camera.view.map((axis, index) => toPixels[index](swarm.local(point)[axis]));
    if (points) pen.marks(points.flatMap(pixel), style);
    if (centres) centres.forEach((centre) => pen.disc(...pixel(centre), Math.abs(radius) * camera.scale, style.colour));
    if (ends) pen.lines(ends.flat().flatMap(pixel), { colour: style.colour, width: 1 });
    if (stops) {
      const way = stops.filter(([round]) => round <= swarm.round).map((stop) => pixel(stop[1]));
      pen.lines(way.slice(1).flatMap((to, index) => [...way[index], ...to]), { colour: style.colour, width: 2 });
      pen.marks(way.slice(-1).flat(), style);
    }
  }

  surroundings(thing) {
    const { swarm, camera } = this;
    const radius = swarm.ranges[thing] * camera.scale;
    if (!swarm.graph && radius < 1e6 && swarm.isPresent(thing)) this.pen.disc(this.xs[thing], this.ys[thing], radius, GREEN);
    // In a plane, the disc alone shows who is in range.
    const ringed = swarm.graph || swarm.map.links || swarm.map.axes.length === 3 ? swarm.neighbours(thing) : [];
    const rings = ringed.filter((other) => this.shows(other)).flatMap((other) => [this.xs[other], this.ys[other]]);
    this.pen.marks(rings, { shape: "circle", colour: GREEN, size: 6.5 * this.magnification, hollow: true });
    if (swarm.partner(thing) !== undefined) this.join([[thing, swarm.partner(thing)]], { colour: INK, width: 1.5 });
  }

  highlight(thing) {
    const { pen, swarm } = this;
    const [x, y] = [this.xs[thing], this.ys[thing]];
    pen.marks([x, y], { shape: "circle", colour: INK, size: 10, hollow: true });
    pen.marks([x, y], roleStyle(swarm.map, swarm.roles[thing]));
    pen.text(swarm.map.names[thing], x + 13, y - 9);
  }

  scaleBar() {
    const { height, scale } = this.camera;
    const length = roundStep(40 / scale);
    const [left, right, y] = [8, 8 + length * scale, height - 7];
    this.pen.lines([left, y, right, y, left, y - 3, left, y + 3, right, y - 3, right, y + 3], { colour: INK, width: 1 });
    this.pen.text(figure(length), right + 5, y + 4);
  }
}

export function paint(pen, swarm, camera, selected) {
  const painting = new Painting(pen, swarm, camera);
  const crowded = painting.links();
  if (swarm.map.trips) {
    painting.trips(painting.visible.slice(0, MOST_TRAILS), swarm.round - Math.max(100, TRAIL_SHARE * swarm.lastMove), { colour: "#c5ccd6", width: 1 });
    if (selected !== null) painting.trips([selected], 0, { colour: BLUE, width: 1.5 });
  }
  if (selected !== null) painting.surroundings(selected);
  painting.things();
  swarm.map.overlays.forEach((overlay, index) => painting.overlay(overlay, overlayStyle(overlay, index)));
  if (selected !== null) painting.highlight(selected);
  if (!swarm.graph) painting.scaleBar();
  if (crowded) pen.text("Too many links to draw", 8, 14);
}
