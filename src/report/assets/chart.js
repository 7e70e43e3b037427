// A line chart, as one self-contained SVG element.
import { clamp, drawing, extent, figure, roundStep, svg, upTo } from "./dom.js";
import { GREY, INK, legendRows, mark } from "./marks.js";

const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });
const tickLabel = (value) => (Math.abs(value) >= 1e3 && value < 1e15 ? COMPACT.format(value) : figure(value));

function linearAxis({ whole, tight, zero }, values, count) {
  let [low, high] = extent(zero ? [0, ...values] : values);
  if (high - low <= 1e-9 * Math.abs(high)) high = low + (Math.abs(low) || 1);
  const step = Math.max(roundStep((high - low) / count), whole ? 1 : 0);
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  if (!tight) [low, high] = [first * step, last * step];
  const ticks = upTo(last - first + 1).map((index) => (first + index) * step);
  return { ticks: ticks.filter((tick) => tick >= low && tick <= high), share: (value) => (value - low) / (high - low) };
}

function logAxis(values, count) {
  const [least, most] = extent(values.filter((value) => value > 0).map(Math.log10));
  const margin = (most - least) / 25 || 0.5;
  const [low, high] = [least - margin, most + margin];
  const powers = upTo(Math.ceil(high) - Math.floor(low) + 1).map((index) => Math.floor(low) + index);
  const within = (factors) => powers
    .flatMap((power) => factors.map((factor) => factor * 10 ** power))
    .filter((tick) => tick >= 10 ** low && tick <= 10 ** high);
  const ticks = [[1], [1, 2, 5]].map(within).find((some) => some.length >= 3)
    || linearAxis({ tight: true }, [10 ** low, 10 ** high], count).ticks;
  return { ticks: spaced(ticks, count + 2), share: (value) => (Math.log10(value) - low) / (high - low) };
}

const spaced = (ticks, most) => ticks.filter((_, index) => index % Math.ceil(ticks.length / most) === 0);

/** The ticks of an axis, their labels, and the share of its length at which a value lies. */
function axis(options, values, count) {
  const { categories, log } = options;
  if (!categories) return { ...(log ? logAxis(values, count) : linearAxis(options, values, count)), label: tickLabel };
  const share = (index) => (index + 0.5) / categories.length;
  return { ticks: spaced(upTo(categories.length), count + 2), share, label: (index) => categories[index] };
}

/** The stretches of consecutive points that pass a test. */
function stretches(points, passes) {
  const all = [[]];
  for (const point of points) {
    if (passes(point)) all[all.length - 1].push(point);
    else all.push([]);
  }
  return all.filter((stretch) => stretch.length > 0);
}

function curve({ style, points, dots, unjoined }, { xOf, yOf, top }) {
  const has = (...fields) => (point) =>
    Number.isFinite(xOf(point.x)) && fields.every((field) => point[field] !== null && Number.isFinite(yOf(point[field])));
  const trace = (some, field) => some.map((point) => `${xOf(point.x).toFixed(1)} ${yOf(point[field]).toFixed(1)}`).join("L");
  const path = (parts, attributes) => svg("path", { d: parts.join(""), fill: "none", ...attributes });
  const spreads = stretches(points, has("low", "high"));
  const lines = stretches(points, has("y"));
  const bars = spreads.flat().map((point) => `M${trace([point], "low")}m-3 0h6m-3 0L${trace([point], "high")}m-3 0h6`);
  const parts = [path(bars, { stroke: style.colour })];
  if (!unjoined) {
    const bands = spreads.map((some) => `M${trace(some, "low")}L${trace(some.reverse(), "high")}Z`);
    const stroke = { stroke: style.colour, "stroke-width": 1.75, "stroke-dasharray": style.dash, "stroke-linejoin": "round" };
    parts.push(path(bands, { fill: style.colour, "fill-opacity": 0.12 }));
    parts.push(path(lines.map((some) => `M${trace(some, "y")}`), stroke));
  }
  for (const point of (dots ? lines : lines.filter((some) => some.length === 1)).flat()) {
    const dot = mark({ shape: "circle", size: 3, ...style, hollow: point.flagged }, xOf(point.x), yOf(point.y));
    if (point.tip) dot.append(svg("title", {}, point.tip));
    parts.push(dot);
  }
  for (const point of points.filter((one) => one.flagged && one.y === null).filter(has())) {
    parts.push(mark({ ...style, shape: "cross" }, xOf(point.x), top - 12));
  }
  return svg("g", { class: "curve" }, parts);
}

function frame({ x, y, width, height }, { xAxis, yAxis, xOf, yOf, left, right, top, bottom }) {
  const text = (attributes, words) => svg("text", { "text-anchor": "middle", ...attributes }, words);
  const quiet = { fill: "#5a6675", "font-size": 11 };
  const ticks = xAxis.ticks.map((tick) => `M${xOf(tick)} ${bottom}v4`).join("");
  return [
    svg("path", { d: yAxis.ticks.map((tick) => `M${left} ${yOf(tick)}H${right}`).join(""), stroke: "#e6e9ee" }),
    svg("path", { d: `M${left} ${bottom}H${right}${ticks}`, stroke: GREY }),
    ...xAxis.ticks.map((tick) => text({ x: xOf(tick), y: bottom + 17, ...quiet }, xAxis.label(tick))),
    ...yAxis.ticks.map((tick) => text({ x: left - 7, y: yOf(tick) + 4, "text-anchor": "end", ...quiet }, yAxis.label(tick))),
    text({ x: width / 2 + left / 2, y: height - 4 }, x.label),
    text({ transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }, y.label || ""),
  ];
}

/** Rules at events. A label that would run into the one before is left to its tooltip. */
function eventRules(events, { xOf, top, bottom, left, right }) {
  let free = 0;
  return events.map(({ x, label }) => {
    const rule = svg("path", { d: `M${xOf(x)} ${top - 3}V${bottom}`, stroke: INK, "stroke-dasharray": "1 3" });
    const room = 5.5 * label.length;
    const start = clamp(xOf(x) - room / 2, left, right - room);
    const fits = start >= free;
    if (fits) free = start + room + 4;
    const words = svg("text", { x: start, y: top - 6, "font-size": 11 }, fits ? label : "");
    return svg("g", { class: "event" }, svg("title", {}, label), rule, words);
  });
}

/**
 * Draws `series` of points `{ x, y, low, high, flagged, tip }`, in which `y` may be null.
 * `events` are marked with rules, and `shaded` stretches of x with a strip along the axis.
 */
export function chart(spec) {
  const { width, height, x, y, series, events = [], shaded = [], keys = [] } = spec;
  const points = series.flatMap((one) => one.points);
  const legend = legendRows([...series.filter((one) => one.name), ...keys], width);
  const [top, bottom, right] = [legend.height + (events.length + keys.length > 0 ? 22 : 12), height - 38, width - 16];
  const yAxis = axis(y, points.flatMap((point) => [point.y, point.low, point.high]), Math.max(3, (bottom - top) / 50));
  const left = (y.label ? 30 : 12) + 6.2 * extent(yAxis.ticks.map((tick) => yAxis.label(tick).length))[1];
  const xAxis = axis(x, points.map((point) => point.x), Math.max(3, (right - left) / 80));
  const xOf = (value) => left + xAxis.share(value) * (right - left);
  const yOf = (value) => bottom - yAxis.share(value) * (bottom - top);
  const plot = { xAxis, yAxis, xOf, yOf, left, right, top, bottom };
  const strip = shaded.map(([from, to]) => `M${xOf(from) - 1} ${bottom - 3}H${xOf(to) + 1}`).join("");
  const node = drawing(width, height);
  node.setAttribute("role", "img");
  node.setAttribute("aria-label", spec.description);
  node.append(legend.node, ...frame(spec, plot), svg("path", { d: strip, stroke: GREY, "stroke-width": 6 }));
  node.append(...eventRules(events, plot), ...series.map((one) => curve(one, plot)));
  return { node, ...plot };
}
