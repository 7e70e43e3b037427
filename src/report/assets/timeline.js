// The player, the charts and the disturbances, which all follow one round.
import { chart } from "./chart.js";
import { byId, clamp, figure, html, link, onWidth, plural, svg } from "./dom.js";
import { GREY, INK, seriesStyle } from "./marks.js";

const disturbanceName = ({ kinds }) => [...new Set(kinds)].join(", ") || "motion ends";

function chartSpecs(run) {
  const line = (name, field, index, samples = run.series) => ({
    name,
    style: { colour: seriesStyle(index).colour, dash: seriesStyle(index).dash },
    points: samples.map((sample) => ({ x: sample.round, y: sample[field] })),
  });
  // A bound holds for its own round, so only equal ones are joined, unless every round has one.
  const gapless = run.series.every((sample) => sample.bound !== null);
  const bounded = run.series.filter((sample) => sample.bound !== null).flatMap((sample, index, all) =>
    (!gapless && index > 0 && sample.bound !== all[index - 1].bound ? [{ ...sample, bound: null }, sample] : [sample]));
  const judged = run.series.filter((sample) => sample.objective !== null || sample.invalid);
  const shaded = run.series.flatMap(({ invalid, round }, index) =>
    (invalid ? [[index > 0 ? run.series[index - 1].round : 0, round]] : []));
  const quality = {
    description: "Quality against the bound",
    y: {},
    series: [line(run.objective, "objective", 0, judged), line("bound", "bound", 1, bounded)].filter((one) => one.points.length > 0),
    shaded,
    keys: shaded.length > 0 ? [{ name: "invalid", style: { shape: "square", colour: GREY, size: 4 } }] : [],
  };
  const loads = run.series.map(({ round, load }) => ({ round, load: 100 * load }));
  const y = { zero: true, whole: true };
  return [
    quality,
    !run.decides_for_all && { description: "Role changes", y, series: [line("changes", "changes", 0)] },
    !run.central && { description: "Messages", y, series: [line("delivered", "delivered", 0), line("broadcasts", "broadcasts", 1)] },
    run.channel && { description: "Channel load", y: { zero: true }, series: [line("% of the round that is busy", "load", 0, loads)] },
  ].filter(Boolean);
}

export class Timeline {
  /** `show` is called with each round that the map is to show. */
  constructor(run, show) {
    Object.assign(this, { run, show, round: run.rounds, frame: null, cursors: [] });
    Object.assign(byId("round"), { min: 1, max: run.rounds, oninput: ({ target }) => this.jump(Number(target.value)) });
    byId("play").onclick = () => (this.frame === null ? this.play() : this.pause());
    byId("player").hidden = false;
    this.listDisturbances();
    onWidth(byId("charts"), () => this.drawCharts());
  }

  listDisturbances() {
    for (const disturbance of this.run.disturbances) {
      const { round, victims, rounds_to_recover: rounds } = disturbance;
      const hit = victims > 0 ? `${plural(victims, "robot")} hit; ` : "";
      const outcome = rounds === null ? "did not settle" : `settled in ${plural(rounds, "round")}`;
      const jump = link(`Round ${round}: ${disturbanceName(disturbance)}`, () => this.jump(round));
      byId("disturbances").append(jump, html("p", { class: "quiet" }, hit + outcome));
      byId("disturbances").hidden = false;
      byId("events").append(html("option", { value: round }));
    }
  }

  drawCharts() {
    const { run } = this;
    const specs = chartSpecs(run);
    const holders = specs.map(() => html("div"));
    const card = (spec, index) => html("section", { class: "card" }, html("h2", {}, spec.description), holders[index]);
    byId("charts").replaceChildren(...specs.map(card));
    const events = run.disturbances.map((one) => ({ x: one.round, label: disturbanceName(one) }));
    const x = { label: "round", whole: true, tight: true, zero: true };
    this.cursors = specs.map((spec, index) => {
      const { node, xOf, top, bottom } = chart({ ...spec, x, events, width: holders[index].clientWidth, height: 200 });
      const cursor = svg("path", { d: `M0 ${top}V${bottom}`, stroke: INK, "stroke-opacity": 0.55 });
      node.append(cursor);
      node.onclick = (event) => this.jump(Math.round((event.clientX - node.getBoundingClientRect().left - xOf(0)) / (xOf(1) - xOf(0))));
      holders[index].append(node);
      return (round) => cursor.setAttribute("transform", `translate(${xOf(round)})`);
    });
    this.goTo(this.round);
  }

  goTo(wanted) {
    const { rounds, stride } = this.run;
    this.round = clamp(wanted, 1, rounds);
    const shown = this.round === rounds ? rounds : Math.max(1, this.round - (this.round % stride));
    byId("round").value = this.round;
    byId("clock").textContent = `round ${figure(shown)} of ${figure(rounds)}`;
    this.cursors.forEach((move) => move(shown));
    this.show(shown);
  }

  jump(round) {
    this.pause();
    this.goTo(round);
  }

  /** Plays four rounds a second, or faster if the run would take over twenty seconds. */
  play() {
    const { rounds } = this.run;
    const [first, started] = [this.round === rounds ? 1 : this.round, performance.now()];
    const tick = () => {
      const round = first + Math.floor(((performance.now() - started) / 1000) * Math.max(4, rounds / 20));
      if (round !== this.round) this.goTo(round);
      if (round >= rounds) this.pause();
      else this.frame = requestAnimationFrame(tick);
    };
    byId("play").textContent = "Pause";
    tick();
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    byId("play").textContent = "Play";
  }
}
