// Colours and shapes. Whatever differs in colour also differs in shape or dash.
import { svg } from "./dom.js";

// Okabe and Ito's colours, which colour-blind readers can tell apart.
export const BLUE = "#0072b2";
export const RED = "#d55e00";
export const GREEN = "#009e73";
export const PINK = "#cc79a7";
export const AMBER = "#e69f00";
export const INK = "#1c2530";
export const GREY = "#7d8896";

const POLYGONS = {
  square: [[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
  diamond: [[0, -1.25], [1.25, 0], [0, 1.25], [-1.25, 0]],
  triangle: [[0, -1.25], [1.15, 0.85], [-1.15, 0.85]],
  wedge: [[0, 1.25], [1.15, -0.85], [-1.15, -0.85]],
};

/** A shape around the origin, as SVG path data. */
export function outline({ shape, size: r }) {
  if (shape === "circle") return `M${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0Z`;
  if (shape === "cross") return `M${-r} ${-r}L${r} ${r}M${-r} ${r}L${r} ${-r}`;
  if (shape === "line") return `M${-1.6 * r} 0H${1.6 * r}`;
  return `M${POLYGONS[shape].map((corner) => corner.map((unit) => (unit * r).toFixed(2))).join("L")}Z`;
}

export function inks({ shape, colour, hollow }) {
  const open = hollow || shape === "cross" || shape === "line";
  return { fill: open ? "#fff" : colour, stroke: open ? colour : "#fff", "stroke-width": open ? 1.5 : 0.75 };
}

export function mark(style, x, y) {
  return svg("path", { d: outline(style), transform: `translate(${x.toFixed(1)} ${y.toFixed(1)})`, ...inks(style) });
}

const SERIES_COLOURS = [BLUE, RED, GREEN, PINK, AMBER, INK, "#56b4e9"];
const SERIES_SHAPES = ["circle", "square", "triangle", "diamond", "wedge"];
const SERIES_DASHES = ["none", "6 3", "2 3", "9 3 2 3"];

export function seriesStyle(index) {
  const pick = (choices) => choices[index % choices.length];
  return { colour: pick(SERIES_COLOURS), shape: pick(SERIES_SHAPES), dash: pick(SERIES_DASHES), size: 4 };
}

/** Lays out `{ name, style }` entries in rows, and says how high they came. */
export function legendRows(entries, width) {
  const node = svg("g");
  let [x, y] = [0, 10];
  for (const { name, style } of entries) {
    const room = 44 + 6.3 * name.length;
    if (x > 0 && x + room > width) [x, y] = [0, y + 18];
    if (style.dash) {
      const stroke = { stroke: style.colour, "stroke-width": 1.75, "stroke-dasharray": style.dash };
      node.append(svg("path", { d: `M${x} ${y}h24`, ...stroke }));
    }
    if (style.shape) node.append(mark(style, x + 12, y));
    node.append(svg("text", { x: x + 29, y: y + 4 }, name));
    x += room;
  }
  return { node, height: entries.length > 0 ? y + 10 : 0 };
}
