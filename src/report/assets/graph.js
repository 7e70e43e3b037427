// Shortest paths in a graph, and a layout for it.
import { extent, upTo } from "./dom.js";

const PIVOTS = 24;
const LAYOUT_SWEEPS = 40;

/** For each node, its `[neighbour, length]` pairs. */
export function adjacency(count, edges) {
  const lists = upTo(count).map(() => []);
  for (const [from, to, length] of edges) {
    lists[from].push([to, length]);
    lists[to].push([from, length]);
  }
  return lists;
}

/** The distance to each node within `range` of `source`, itself included. */
export function reach(lists, source, range = Infinity) {
  const distances = new Map([[source, 0]]);
  const waiting = new Set([source]);
  for (const node of waiting) {
    waiting.delete(node);
    const here = distances.get(node);
    for (const [other, length] of lists[node]) {
      if (here + length <= range && !(distances.get(other) <= here + length)) {
        distances.set(other, here + length);
        waiting.add(other);
      }
    }
  }
  return distances;
}

/** Distances from a few nodes, each as far as can be from those before. */
function pivotDistances(lists, nodes) {
  const nearest = nodes.map(() => Infinity);
  let next = 0;
  return upTo(Math.min(PIVOTS, nodes.length)).map(() => {
    const [pivot, found] = [nodes[next], reach(lists, nodes[next])];
    const distances = nodes.map((node) => found.get(node));
    distances.forEach((distance, index) => (nearest[index] = Math.min(nearest[index], distance)));
    next = nearest.indexOf(extent(nearest)[1]);
    return { pivot, distances };
  });
}

/** Stress descent: moves each node toward its true distance from its neighbours and from the pivots. */
function relax(lists, nodes, [xs, ys], unit) {
  const pivots = pivotDistances(lists, nodes);
  const pull = (node, other, length, rate) => {
    const [dx, dy] = [xs[node] - xs[other], ys[node] - ys[other]];
    const move = rate * (length / unit / (Math.sqrt(dx * dx + dy * dy) || 1) - 1);
    xs[node] += move * dx;
    ys[node] += move * dy;
  };
  const size = extent(pivots[0].distances)[1] / unit;
  for (const node of nodes) [xs[node], ys[node]] = [size * Math.sin(node * 12.99), size * Math.sin(node * 78.23)];
  for (const sweep of upTo(LAYOUT_SWEEPS)) {
    const rate = 0.02 ** (sweep / LAYOUT_SWEEPS);
    nodes.forEach((node, index) => {
      for (const { pivot, distances } of pivots) pull(node, pivot, distances[index], rate / 2);
      if (2 * sweep < LAYOUT_SWEEPS) return;
      for (const [other, length] of lists[node]) pull(node, other, length, 2 * rate);
    });
  }
}

/** Places for the nodes, as x and y. Connected parts go side by side in rows, the largest first. */
export function layOut(lists) {
  const places = [0, 1].map(() => new Float64Array(lists.length));
  const lengths = lists.flat().map((edge) => edge[1]);
  const unit = lengths.reduce((sum, length) => sum + length, 0) / lengths.length || 1;
  const [seen, parts] = [new Set(), []];
  for (const root of lists.keys()) {
    if (seen.has(root)) continue;
    const nodes = [...reach(lists, root).keys()];
    nodes.forEach((node) => seen.add(node));
    relax(lists, nodes, places, unit);
    const [[left, right], [low, high]] = places.map((along) => extent(nodes.map((node) => along[node])));
    parts.push({ nodes, left, high, width: right - left + 1, height: high - low + 1 });
  }
  const rowWidth = 1.4 * Math.sqrt(parts.reduce((area, part) => area + part.width * part.height, 0));
  let [x, y, rowHeight] = [0, 0, 0];
  for (const part of parts.sort((a, b) => b.height - a.height)) {
    if (x > rowWidth) [x, y, rowHeight] = [0, y - rowHeight, 0];
    for (const node of part.nodes) {
      places[0][node] += x - part.left;
      places[1][node] += y - part.high;
    }
    [x, rowHeight] = [x + part.width, Math.max(rowHeight, part.height)];
  }
  return places;
}
