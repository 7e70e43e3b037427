// The page of a sweep: any figure against any varied key.
import { chart } from "./chart.js";
import { byId, clamp, extent, figure, html, onWidth, plural, readData, saveDrawing, showHeader } from "./dom.js";
import { axisLabel, figureLabel, keyLabels, legendLabel } from "./labels.js";
import { INK, seriesStyle } from "./marks.js";

const PAPER_SIZE = [480, 320];
const USUAL_LEVEL = 0.95;
const NO_KEY = -1;
const COUNT_COLUMNS = ["runs", "unstable", "invalid"];
const STATISTICS = { median: "median", ci_low: "interval from", ci_high: "to", p95: "95th percentile" };

const { title, columns, rows } = readData();
const keyNames = columns.slice(0, columns.indexOf("runs"));
const keyWords = keyLabels(keyNames);
const keyValues = keyNames.map((_, key) => [...new Set(rows.map((row) => row.keys[key]))]);
const cell = (row, column) => row.numbers[columns.indexOf(column, keyNames.length) - keyNames.length];
const total = (column) => rows.reduce((sum, row) => sum + cell(row, column), 0);
const isNumeric = (key) => key !== NO_KEY && keyValues[key].every((value) => value.trim() !== "" && Number.isFinite(Number(value)));
const chosenKey = (id) => Number(byId(id).value);
const option = (value, label) => html("option", { value }, label);
const levelOf = (row, name) => (Object.hasOwn(row.levels, name) ? row.levels[name] : row.level);
// Rounded down, so that a level is never overstated.
const levelText = (level) => (level === null ? "–" : `${Math.floor(level * 1e4 + 1e-6) / 100}%`);

/** Offers the keys that are not on the x axis for the curves. */
function offerSeries() {
  const others = [...keyNames.keys()].filter((key) => key !== chosenKey("x-key"));
  const choices = others.map((key) => option(key, keyWords[key].words));
  byId("series").replaceChildren(...choices, option(NO_KEY, "(one curve)"));
  byId("series").parentElement.hidden = others.length === 0;
  const values = isNumeric(chosenKey("x-key")) ? keyValues[chosenKey("x-key")].map(Number) : [0];
  const [least, most] = extent(values);
  Object.assign(byId("log-x"), { disabled: least <= 0, checked: least > 0 && most >= 30 * least });
  offerFixed();
}

/** Each remaining key is held at one value, since medians cannot be merged. */
function offerFixed() {
  const rest = [...keyNames.keys()].filter((key) => key !== chosenKey("x-key") && key !== chosenKey("series"));
  const menu = (key) => html("select", { "data-key": key }, keyValues[key].map((value, index) => option(index, value)));
  byId("fixed").replaceChildren(...rest.map((key) => html("label", {}, keyWords[key].words, menu(key))));
}

function heldValues() {
  const menus = [...byId("fixed").querySelectorAll("select")];
  return menus.map(({ dataset: { key }, value }) => [key, keyValues[key][value]]);
}

function pointOf(row, x) {
  const [y, low, high, tail] = Object.keys(STATISTICS).map((statistic) => cell(row, `${byId("figure").value}_${statistic}`));
  const [runs, unstable, invalid] = COUNT_COLUMNS.map((column) => cell(row, column));
  const spread = byId("spread").value === "tail" ? { low: y, high: tail } : { low, high };
  const tip = `median ${figure(y)} of ${plural(runs, "run")}; ${unstable} unstable, ${invalid} invalid`;
  return { x, y, ...spread, tip, level: levelOf(row, byId("figure").value), flagged: unstable + invalid > 0 };
}

function curves() {
  const [xKey, seriesKey, held] = [chosenKey("x-key"), chosenKey("series"), heldValues()];
  const numeric = isNumeric(xKey);
  const shown = rows.filter((row) => held.every(([key, value]) => row.keys[key] === value));
  const groups = seriesKey === NO_KEY ? [undefined] : keyValues[seriesKey];
  const category = (row) => (xKey === NO_KEY ? 0 : keyValues[xKey].indexOf(row.keys[xKey]));
  return groups.map((value, index) => {
    const aside = (0.4 * (index - (groups.length - 1) / 2)) / groups.length;
    const points = shown
      .filter((row) => row.keys[seriesKey] === value)
      .map((row) => pointOf(row, numeric ? Number(row.keys[xKey]) : category(row) + aside));
    const name = seriesKey !== NO_KEY && legendLabel(keyWords[seriesKey], value);
    return { name, style: seriesStyle(index), points: points.sort((a, b) => a.x - b.x), dots: true, unjoined: !numeric };
  });
}

function plot(width, height) {
  const [xKey, series, label] = [chosenKey("x-key"), curves(), axisLabel(figureLabel(byId("figure").value))];
  const flagged = series.flatMap((one) => one.points).filter((point) => point.flagged);
  const key = (name, shape) => ({ name, style: { shape, colour: INK, size: 3.5, hollow: true } });
  const keys = [
    flagged.some((point) => point.y !== null) && key("some runs unstable or invalid", "circle"),
    flagged.some((point) => point.y === null) && key("no median", "cross"),
  ].filter(Boolean);
  const categories = !isNumeric(xKey) && (keyValues[xKey] || ["all runs"]);
  const x = { label: xKey === NO_KEY ? "" : axisLabel(keyWords[xKey]), categories, log: byId("log-x").checked };
  const y = { label, log: byId("log-y").checked, zero: true };
  return chart({ width, height, x, y, series, keys, description: `${label} against ${x.label}` }).node;
}

/** What the bars are. An interval's level depends on how many runs count towards its point. */
function barsInWords() {
  if (byId("spread").value === "tail") return "bars reach up to the 95th percentile";
  const barred = curves().flatMap((one) => one.points).filter(({ low, high, level }) => ![low, high, level].includes(null));
  if (barred.length === 0) return "too few runs count for a confidence interval";
  const [least, most] = extent(barred.map((point) => point.level));
  const levels = least === most ? levelText(least) : `${levelText(least)} to ${levelText(most)}`;
  const advice = least < USUAL_LEVEL ? ". More seeds raise the level" : "";
  return `bars are their ${levels} confidence intervals${advice}`;
}

function drawSweep() {
  const width = byId("plot").clientWidth;
  byId("plot").replaceChildren(plot(width, clamp(0.45 * width, 340, 460)));
  const zeros = byId("log-y").checked ? " A log axis leaves out zeros." : "";
  byId("caption").textContent = `Points are medians, and ${barsInWords()}.${zeros}`;

  const shown = [...COUNT_COLUMNS, ...Object.keys(STATISTICS).map((statistic) => `${byId("figure").value}_${statistic}`)];
  const line = (tag, cells) => html("tr", {}, cells.map((text) => html(tag, {}, text)));
  const numbers = (row) => [...shown.map((column) => figure(cell(row, column))), levelText(levelOf(row, byId("figure").value))];
  byId("table").replaceChildren(
    html("thead", {}, line("th", [...keyNames, ...COUNT_COLUMNS, ...Object.values(STATISTICS), "interval's level"])),
    html("tbody", {}, rows.map((row) => line("td", [...row.keys, ...numbers(row)]))),
  );
}

function showSweep() {
  const troubles = ["unstable", "invalid"].filter((kind) => total(kind) > 0);
  const notes = troubles.map((kind) => `${plural(total(kind), "run")} ended ${kind}.`);
  showHeader(title, `${plural(rows.length, "combination")} · ${plural(total("runs"), "run")}`, notes);

  const applies = (name) => name === "rounds_to_stabilize_median" || rows.some((row) => cell(row, name) !== null);
  const medians = columns.slice(keyNames.length).filter((name) => name.endsWith("_median"));
  const figures = medians.filter(applies).map((name) => name.replace(/_median$/, ""));
  byId("figure").append(...figures.map((name) => option(name, figureLabel(name).words)));
  byId("x-key").append(...(keyNames.length > 0 ? keyWords.map(({ words }, key) => option(key, words)) : [option(NO_KEY, "nothing")]));
  byId("x-key").selectedIndex = Math.max(0, keyNames.findIndex((_, key) => isNumeric(key)));
  const telling = figures.includes("treasures_served") ? ["objective"] : ["worst_ratio", "mean_ratio"];
  const opening = [...telling, "rounds_to_stabilize"].find((name) => figures.includes(name));
  if (opening) byId("figure").value = opening;
  offerSeries();

  byId("x-key").onchange = offerSeries;
  byId("series").onchange = offerFixed;
  byId("choices").onchange = drawSweep;
  byId("save-svg").onclick = () => saveDrawing(`${byId("figure").value}.svg`, plot(...PAPER_SIZE));
  onWidth(byId("plot"), drawSweep);
}

showSweep();
