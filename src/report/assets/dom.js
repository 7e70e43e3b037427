// Builds elements. Text only ever goes in as text.

export const byId = (id) => document.getElementById(id);
export const readData = () => JSON.parse(byId("data").textContent);
export const plural = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
export const upTo = (length) => Array.from({ length }, (_, index) => index);

// Control characters would make an exported SVG file ill-formed.
const legible = (text) => text.replace(/[^\t\n -\ufffd]/g, "\ufffd");

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) node.append(typeof child === "string" ? legible(child) : child);
  return node;
}

export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** A drawing that needs no style sheet, so that it can be saved as it is. */
export function drawing(width, height) {
  const font = { "font-family": "Helvetica, Arial, sans-serif", "font-size": 12 };
  const paper = svg("rect", { width, height, fill: "#fff" });
  return svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, fill: "#1c2530", ...font }, paper);
}

export function link(label, act) {
  return Object.assign(html("button", { class: "link" }, label), { onclick: act });
}

/** The rows of a description list. */
export function terms(pairs) {
  return pairs.map(([term, value]) => html("div", {}, html("dt", {}, term), html("dd", {}, value)));
}

export function showHeader(title, subtitle, notes) {
  document.title = `${title} · Swarmlet`;
  byId("title").textContent = title;
  byId("subtitle").textContent = subtitle;
  byId("notes").append(...notes.map((note) => html("li", {}, note)));
}

const PRECISE = new Intl.NumberFormat("en", { maximumSignificantDigits: 5 });
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

export function figure(value) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-5)) return value.toExponential(2);
  return (size >= 1e5 ? WHOLE : PRECISE).format(value);
}

/** The least and the greatest of some numbers, or 0 and 1 if there are none. */
export function extent(values) {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return [0, 1];
  return [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))];
}

/** The least of 1, 2 or 5 times a power of ten that is at least `rough`. */
export function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
}

export function saveFile(name, blob) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export function saveDrawing(name, node) {
  saveFile(name, new Blob([new XMLSerializer().serializeToString(node)], { type: "image/svg+xml" }));
}

/** Calls `draw` now, and whenever the element's width changes. */
export function onWidth(element, draw) {
  let width = element.clientWidth;
  draw();
  addEventListener("resize", () => {
    if (width !== element.clientWidth) draw();
    width = element.clientWidth;
  });
}
