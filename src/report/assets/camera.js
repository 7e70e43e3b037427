// Which part of the world the map shows.
import { clamp } from "./dom.js";

const MARGIN = 22;

export class Camera {
  constructor(bounds) {
    Object.assign(this, { bounds, view: [0, 1], width: 1, height: 1 });
    this.fit();
  }

  fit() {
    [this.x, this.y] = this.view.map((axis) => (this.bounds[axis][0] + this.bounds[axis][1]) / 2);
    this.zoom = 1;
  }

  /** Pixels for each unit of distance. */
  get scale() {
    const [across, up] = this.view.map((axis) => this.bounds[axis][1] - this.bounds[axis][0]);
    const room = (pixels) => Math.max(1, pixels - 2 * MARGIN);
    const fitted = Math.min(room(this.width) / across, room(this.height) / up);
    return this.zoom * (Number.isFinite(fitted) ? fitted : 100);
  }

  /** Functions from each coordinate to its pixel. */
  projection() {
    const { x, y, width, height, scale } = this;
    return [(value) => width / 2 + (value - x) * scale, (value) => height / 2 - (value - y) * scale];
  }

  pan(right, down) {
    this.x -= right / this.scale;
    this.y += down / this.scale;
  }

  /** Zooms, and keeps what is at this pixel there. */
  zoomBy(factor, x = this.width / 2, y = this.height / 2) {
    const [right, down] = [x - this.width / 2, y - this.height / 2];
    this.pan(-right, -down);
    this.zoom = clamp(this.zoom * factor, 0.1, 1e5);
    this.pan(right, down);
  }
}
