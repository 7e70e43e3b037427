// The map with its legend, its buttons and the selection.
import { Camera } from "./camera.js";
import { byId, html, saveDrawing, saveFile, svg } from "./dom.js";
import { ZOOM_STEP, listen } from "./gestures.js";
import { describe } from "./inspector.js";
import { legendRows, mark } from "./marks.js";
import { legendEntries, paint, project } from "./paint.js";
import { CanvasPen, SvgPen } from "./pens.js";

const PNG_DENSITY = 3;

export class MapView {
  constructor(swarm) {
    Object.assign(this, { swarm, canvas: byId("map"), camera: new Camera(swarm.bounds), selected: null, due: false });
    listen(this.canvas, this.camera, {
      redraw: () => this.redraw(),
      pick: (x, y, slack) => this.pick(x, y, slack),
      select: (thing) => this.select(thing),
      toggle: () => byId("play").click(),
    });
    this.connectControls();
    new ResizeObserver(() => this.redraw()).observe(this.canvas);
    this.show(swarm.round);
  }

  connectControls() {
    const { camera, swarm } = this;
    const move = (id, event, act) => byId(id).addEventListener(event, () => {
      act();
      this.redraw();
    });
    move("zoom-in", "click", () => camera.zoomBy(ZOOM_STEP));
    move("zoom-out", "click", () => camera.zoomBy(1 / ZOOM_STEP));
    move("fit", "click", () => camera.fit());
    move("view", "change", () => {
      camera.view = byId("view").value.split(",").map(Number);
      camera.fit();
    });
    byId("view").hidden = swarm.map.axes.length < 3;
    byId("save-svg").onclick = () => saveDrawing("map.svg", this.drawing());
    byId("save-png").onclick = () => this.savePng();
    byId("find").oninput = ({ target }) => this.find(target.value);
  }

  show(round) {
    this.swarm.seek(round);
    const swatch = (style) => svg("svg", { width: 16, height: 16 }, mark(style, 8, 8));
    byId("legend").replaceChildren(...legendEntries(this.swarm).map(({ name, style }) => html("li", {}, swatch(style), name)));
    this.select(this.selected);
  }

  select(thing) {
    this.selected = thing;
    byId("inspector").replaceChildren(...describe(this.swarm, thing, (other) => {
      this.visit(other);
      this.canvas.focus();
    }));
    this.redraw();
  }

  /** Selects a thing, and brings it into view if the map is zoomed in. */
  visit(thing) {
    const { camera, swarm } = this;
    if (camera.zoom > 1) [camera.x, camera.y] = camera.view.map((axis) => swarm.axes[axis][thing]);
    this.select(thing);
  }

  find(text) {
    const { names } = this.swarm.map;
    const thing = names.includes(text) ? names.indexOf(text) : names.findIndex((name) => name.includes(text));
    if (text && thing >= 0) return this.visit(thing);
    this.select(null);
    if (text) byId("inspector").replaceChildren("No robot on the map has this name.");
  }

  /** Selects the nearest thing within `slack` pixels. */
  pick(x, y, slack) {
    const [xs, ys] = project(this.swarm, this.camera);
    let [nearest, least] = [null, slack];
    for (const thing of this.swarm.things) {
      const gap = Math.hypot(xs[thing] - x, ys[thing] - y);
      if (gap < least) [nearest, least] = [thing, gap];
    }
    this.select(nearest);
  }

  redraw() {
    if (this.due) return;
    this.due = true;
    requestAnimationFrame(() => {
      const { canvas, camera } = this;
      this.due = false;
      [camera.width, camera.height] = [canvas.clientWidth, canvas.clientHeight];
      paint(new CanvasPen(canvas, camera.width, camera.height, devicePixelRatio), this.swarm, camera, this.selected);
    });
  }

  /** The map as it is shown, with its legend below. */
  drawing() {
    const { width, height } = this.camera;
    const [pen, legend] = [new SvgPen(width, height), legendRows(legendEntries(this.swarm), width)];
    paint(pen, this.swarm, this.camera, this.selected);
    legend.node.setAttribute("transform", `translate(0 ${height + 4})`);
    const whole = new SvgPen(width, height + legend.height + 6).node;
    whole.append(pen.node, legend.node);
    return whole;
  }

  async savePng() {
    const image = new Image();
    image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(this.drawing()))}`;
    await image.decode();
    const canvas = html("canvas", { width: image.width * PNG_DENSITY, height: image.height * PNG_DENSITY });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    canvas.toBlob((blob) => saveFile("map.png", blob));
  }
}
