// Drives the report's pages in Chromium. Any console message or network request fails a test.
// SWARMLET names the executable, and SCREENSHOTS a folder for a picture of each page.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { gunzipSync, gzipSync } from "node:zlib";

import { Browser } from "./chromium.js";

const MARKUP = ["</script><script>alert(1)</script>", "<img src=x onerror=alert(1)>", "<!--<script>"];
const folder = mkdtempSync(join(tmpdir(), "swarmlet-"));
const read = (name, encoding = "utf8") => readFileSync(join(folder, name), encoding);
const write = (name, content) => writeFileSync(join(folder, name), content);
let page;

before(async () => (page = await Browser.start(folder)));
after(async () => {
  await page.close();
  rmSync(folder, { recursive: true, maxRetries: 5 });
});

function swarmlet(...words) {
  const ran = spawnSync(resolve(process.env.SWARMLET || "target/debug/swarmlet"), words, { cwd: folder, encoding: "utf8" });
  assert.ok(ran.status === 0 || ran.status === 1, ran.error || ran.stderr);
}

const open = (out, width) => page.open(join(folder, out, "report.html"), width);
const config = (name) => resolve(`configs/${name}.toml`);
const picture = () => page.run(() => document.getElementById("map").toDataURL());
const fitsWindow = () => page.run(() => document.documentElement.scrollWidth <= document.documentElement.clientWidth);

function run(out, scenario, ...settings) {
  swarmlet("run", scenario, "--engine", "batch", "--out", out, ...settings.flatMap((setting) => ["--set", setting]));
  return open(out);
}

/** Runs mwis on robots from a file with this name and content. */
function runFile(name, content, ...settings) {
  write(name, content);
  write("own.toml", `[robots]\nfile = '${name}'\n[protocol]\nname = 'mwis'\nvariant = 'classic'\n`);
  return run("own", "own.toml", ...settings);
}

async function savedSvg(name) {
  await page.download("save-svg");
  const text = read(name);
  rmSync(join(folder, name));
  const errors = await page.run((xml) => new DOMParser().parseFromString(xml, "image/svg+xml").querySelectorAll("parsererror, script, img").length, text);
  assert.equal(errors, 0);
  assert.doesNotMatch(text, /NaN|undefined|Infinity/);
  return text;
}

function claim(name, check) {
  test(name, { timeout: 300000 }, async () => {
    page.complaints = [];
    await check();
    assert.doesNotMatch(await page.run(() => document.body.innerText), /NaN|undefined|null/);
    if (process.env.SCREENSHOTS) await page.screenshot(join(process.env.SCREENSHOTS, `${name.replace(/\W+/g, "-")}.png`));
    assert.deepEqual(page.complaints, []);
  });
}

claim("a run plays, pauses and scrubs, and its disturbances are marked", async () => {
  await run("partition", config("partition"));
  const [end, { solution }] = [await picture(), JSON.parse(read("partition/result.json"))];
  assert.match(await page.text("#legend"), new RegExp(`open ${solution.open.length}closed`));
  assert.equal(await page.count("#charts .event"), 6);
  await page.set("round", 3);
  assert.match(await page.text("#clock"), /round 3 of/);
  assert.notEqual(await picture(), end);
  await page.click("play");
  while (/round 3 of/.test(await page.text("#clock")));
  await page.click("play");
  assert.equal(await page.text("#play"), "Play");
  await page.set("round", 1000);
  assert.ok((await picture()) === end);
  await page.set("find", solution.open[5]);
  assert.match(await page.text("#inspector"), /roleopen.*Serves: \d/);
});

claim("trips are drawn, and a treasure shows only once it has appeared", async () => {
  await run("dispatch", config("dispatch"));
  assert.match(await page.text("#legend"), /served 300/);
  const TRAIL = /stroke="#c5ccd6"/;
  assert.match(await savedSvg("map.svg"), TRAIL);
  await page.set("round", 700);
  assert.match(await page.text("#legend"), /claimed \d+.*driving \d+/);
  assert.doesNotMatch(await page.text("#legend"), /absent|due/);
  const unselected = await picture();
  await page.set("find", "7");
  assert.notEqual(await picture(), unselected);
});

claim("a sweep of dispatch opens on the wait", async () => {
  swarmlet("sweep", config("dispatch"), "--set", "treasures.count=20", "--vary", "network.range=4,8", "--out", "waits");
  await open("waits");
  assert.match(await savedSvg("objective.svg"), /Objective value/);
});

claim("the map zooms and pans by mouse and by key, and is saved", async () => {
  await run("treasure", config("treasure"));
  const whole = await picture();
  const drag = async () => {
    await page.mouse("mousePressed", "map");
    for (const type of ["mouseMoved", "mouseReleased"]) await page.mouse(type, "map", { right: 80, buttons: 1 });
  };
  const wheel = () => page.mouse("mouseWheel", "map", { deltaX: 0, deltaY: -300 });
  for (const move of [drag, wheel, () => page.click("zoom-in"), () => page.press("map", "-"), () => page.press("map", "ArrowUp")]) {
    await move();
    assert.ok((await picture()) !== whole, String(move));
    await page.click("fit");
    assert.ok((await picture()) === whole);
  }
  await page.press("map", "Enter");
  assert.match(await page.text("#inspector"), /Neighbours/);
  assert.match(await savedSvg("map.svg"), /claimed \d/);
  await page.download("save-png");
  assert.equal(read("map.png", "latin1").slice(1, 4), "PNG");
});

claim("names stay text, and a neighbour at exactly the range counts", async () => {
  await runFile("row.csv", `id,x,y\n${MARKUP.map((name, index) => `${name},${1e6 + index},0.1`).join("\n")}\n`, "protocol.range=1");
  await page.click("map");
  assert.equal(await page.text("#inspector h2"), `Robot ${MARKUP[1]}`);
  assert.equal(await page.text("#neighbours"), `Neighbours: 2${MARKUP[2]}${MARKUP[0]}`);
  assert.equal(await page.count("img"), 0);
  assert.match(await savedSvg("map.svg"), /&lt;img/);
});

claim("a graph is laid out, and its edges give the neighbours", async () => {
  const nodes = Array.from({ length: 144 }, (_, index) => index + 1);
  const edges = nodes.flatMap((node) => [node % 12 > 0 && `e ${node} ${node + 1}`, node <= 132 && `e ${node} ${node + 12}`]).filter(Boolean);
  await runFile("grid.col", `p edge 147 ${edges.length}\n${edges.join("\n")}\n`);
  await page.set("find", "14");
  assert.equal(await page.text("#neighbours"), "Neighbours: 42131526");
  await savedSvg("map.svg");
});

for (const size of ["[40]", "[8,8,8]"]) {
  claim(`a space of ${size} is shown, with its crashed robots`, async () => {
    await run("space", config("facility"), "robots.count=80", `robots.size=${size}`, "faults=[{round=9,kind='crash',fraction=0.25}]");
    assert.match(await page.text("#legend"), /absent 20/);
    assert.equal(await page.count("#view[hidden]"), size === "[40]" ? 1 : 0);
    await page.set("round", 8);
    assert.doesNotMatch(await page.text("#legend"), /absent/);
    await page.set("round", 9);
    await savedSvg("map.svg");
  });
}

claim("a run fits a narrow window", async () => {
  await run("moving", config("moving"), "robots.count=100", "mobility.until_round=30");
  await open("moving", 380);
  await page.press("map", "Enter");
  assert.ok(await fitsWindow());
});

claim("a large swarm in long motion is thinned, says so, and ends where it did", async () => {
  const motion = ["mobility.model=direction", "mobility.speed=0.05", "schedule.rounds=45", "oracle.bound=false", "oracle.check_every=20"];
  await run("large", config("beacon"), "robots.count=21000", "robots.size=[200,200]", ...motion);
  assert.match(await page.text("#notes"), /20,000 of the 21,000.*one round in 2/);
  await page.press("map", "Enter");
  const name = (await page.text("#inspector h2")).replace("Robot ", "");
  const row = read("large/robots.csv").split("\n").find((line) => line.startsWith(`${name},`));
  const [, x] = (await page.text("#inspector")).match(/position([\d.]+);/);
  assert.ok(Math.abs(x - row.split(",")[5]) < 0.006);
});

claim("a page without rounds shows its overlays", async () => {
  await run("still", config("warehouse"));
  const recording = JSON.parse(gunzipSync(read("still/recording.json.gz", null)));
  const [a, b, c] = [[5, 5, 0], [20, 10, 0], [30, 2, 0]];
  Object.assign(recording, { run: null, facts: [["gateways", "2"]] });
  recording.map.overlays = [
    { shape: "circles", label: "reach", centres: [a, b], radius: 7 },
    { shape: "links", label: "backbone", ends: [[a, b]] },
    { shape: "sites", label: MARKUP[1], points: [a, b] },
    { shape: "path", label: "vehicle", stops: [[1, b], [2, c]] },
  ];
  write("still/recording.json.gz", gzipSync(JSON.stringify(recording)));
  swarmlet("report", "still");
  await open("still");
  assert.equal(await page.count("#player[hidden]"), 1);
  assert.match(await page.text("#legend"), /reachbackbone<img.*vehicle/);
  assert.equal((await savedSvg("map.svg")).match(/<circle/g).length, 2);
});

function writeSweep() {
  const statistics = (name) => ["median", "p95", "ci_low", "ci_high"].map((statistic) => `${name}_${statistic}`);
  const rows = [["robots.count", "robots.file", "network.loss", "runs", "unstable", "invalid", ...statistics("ratio"), ...statistics("rounds_to_stabilize")]];
  for (const power of [2, 3, 4, 5]) {
    ["'=a.csv", MARKUP[0]].forEach((file, index) => {
      const [median, unstable] = [power * (3 + 2 * index), index * [0, 0, 1, 8][power - 2]];
      const rounds = unstable > 5 ? ["", "", "", ""] : [median, median + 4, median - 1, median + 2];
      for (const loss of [0, 0.1]) rows.push([10 ** power, file, loss, 10, unstable, 0, 1, 1, 1, 1, ...rounds]);
    });
  }
  mkdirSync(join(folder, "sweep"), { recursive: true });
  write("sweep/sweep.json", JSON.stringify({ format: 1, name: MARKUP[1] }));
  write("sweep/summary.csv", rows.join("\n"));
  swarmlet("report", "sweep");
}

claim("a sweep shows curves, marks unstable runs, and is saved", async () => {
  writeSweep();
  await open("sweep");
  assert.equal(await page.text("h1"), MARKUP[1]);
  assert.match(await page.text("#notes"), /18 runs ended unstable/);
  assert.deepEqual([await page.count(".curve"), await page.count(".curve title"), await page.count("tbody tr")], [2, 7, 16]);
  assert.match(await savedSvg("rounds_to_stabilize.svg"), /Robot file: =a.csv.*some runs unstable.*no median.*Number of robots.*Time to stabilize \(rounds\)/);
});

claim("a sweep takes categories for x, and fits a narrow window", async () => {
  writeSweep();
  await open("sweep", 380);
  await page.set("x-key", 1);
  await page.set("figure", "ratio");
  await page.click("log-y");
  assert.equal(await page.count(".curve"), 4);
  await savedSvg("ratio.svg");
  assert.ok(await fitsWindow());
});

function sweep(out, ...options) {
  write("small.toml", "[robots]\ncount = 30\n[protocol]\nname = 'mwis'\n");
  swarmlet("sweep", "small.toml", "--out", out, ...options);
  return open(out);
}

claim("a sweep states the level that its seeds give, and its units", async () => {
  const grid = ["--vary", "network.loss=0,0.1,0.2", "--vary", "network.delay=1,3"];
  for (const [seeds, caption] of [["1", /too few runs/], ["2", /their 50% confidence/], ["6", /their 96.87% confidence intervals\.$/]]) {
    await sweep("levels", ...grid, "--seeds", seeds);
    assert.match(await page.text("#caption"), caption);
  }
  assert.match(await savedSvg("rounds_to_stabilize.svg"), /Message delay: 1 round<.*Message delay: 3 rounds.*Loss probability/);
});

claim("runs that a figure leaves out lower its level", async () => {
  await sweep("cut", "--vary", "network.loss=0,0.1", "--seeds", "3");
  write("cut/journal.jsonl", read("cut/journal.jsonl").replace('"cut_off":false', '"cut_off":true'));
  await sweep("cut", "--vary", "network.loss=0,0.1", "--seeds", "3");
  await page.set("figure", "robots");
  assert.match(await page.text("#caption"), /their 75% confidence/);
  await page.set("figure", "ratio");
  assert.match(await page.text("#caption"), /their 50% to 75% confidence/);
});

claim("keys and figures of a user's own are spelled out", async () => {
  const statistics = ["median", "p95", "ci_low", "ci_high"].map((statistic) => `fuel_used_kg_${statistic}`);
  const rows = [["protocol.back_off_ms", "faults.0.round", "constructor", "runs", "unstable", "invalid", ...statistics]];
  for (const wait of [10, 20]) rows.push([wait, 5, "a", 4, 0, 0, wait, 30, 5, 30]);
  writeSweep();
  write("sweep/summary.csv", rows.join("\n"));
  swarmlet("report", "sweep");
  await open("sweep");
  assert.match(await savedSvg("fuel_used_kg.svg"), /Fault 1 round: 5.*Back off \(ms\).*Fuel used \(kg\)/);
  assert.match(await page.text("#fixed"), /Constructor/);
});
