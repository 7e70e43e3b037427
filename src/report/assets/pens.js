// Two ways to draw the same map: on a canvas, and as SVG. Coordinates come in flat lists of pixels.
import { drawing, svg } from "./dom.js";
import { INK, inks, mark, outline } from "./marks.js";

// A canvas strokes many short paths much faster than one long one.
const LINES_A_STROKE = 32;

export class CanvasPen {
  constructor(canvas, width, height, density) {
    [canvas.width, canvas.height] = [width * density, height * density];
    Object.assign(this, { context: canvas.getContext("2d"), density });
    this.context.fillStyle = "#fff";
    this.context.fillRect(0, 0, canvas.width, canvas.height);
    this.context.scale(density, density);
  }

  lines(ends, { colour, width }) {
    const { context } = this;
    Object.assign(context, { strokeStyle: colour, lineWidth: width });
    for (let start = 0; start < ends.length; start += 4 * LINES_A_STROKE) {
      context.beginPath();
      for (let at = start; at < Math.min(ends.length, start + 4 * LINES_A_STROKE); at += 4) {
        context.moveTo(ends[at], ends[at + 1]);
        context.lineTo(ends[at + 2], ends[at + 3]);
      }
      context.stroke();
    }
  }

  disc(x, y, radius, colour) {
    const { context } = this;
    Object.assign(context, { strokeStyle: colour, fillStyle: `${colour}12`, lineWidth: 1 });
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }

  marks(places, style) {
    const { context, density } = this;
    const isSpeck = style.size < 2 && style.shape === "circle";
    const half = isSpeck ? Math.round(1.6 * style.size * density) / 2 : Math.ceil((1.6 * style.size + 1) * density);
    const stamp = isSpeck ? null : this.stamp(style, half);
    context.save();
    context.resetTransform();
    context.fillStyle = style.colour;
    for (let at = 0; at < places.length; at += 2) {
      const [x, y] = [Math.round(places[at] * density - half), Math.round(places[at + 1] * density - half)];
      if (stamp) context.drawImage(stamp, x, y);
      else context.fillRect(x, y, 2 * half, 2 * half);
    }
    context.restore();
  }

  /** One mark, drawn once to be copied. */
  stamp(style, half) {
    const stamp = Object.assign(document.createElement("canvas"), { width: 2 * half, height: 2 * half });
    const [context, path, ink] = [stamp.getContext("2d"), new Path2D(outline(style)), inks(style)];
    context.setTransform(this.density, 0, 0, this.density, half, half);
    Object.assign(context, { fillStyle: ink.fill, strokeStyle: ink.stroke, lineWidth: ink["stroke-width"] });
    context.fill(path);
    context.stroke(path);
    return stamp;
  }

  text(words, x, y) {
    const { context } = this;
    Object.assign(context, { font: "12px Helvetica, Arial, sans-serif", fillStyle: INK, strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" });
    context.strokeText(words, x, y);
    context.fillText(words, x, y);
  }
}

export class SvgPen {
  constructor(width, height) {
    this.node = drawing(width, height);
  }

  lines(ends, { colour, width }) {
    const d = ends.map((value, at) => `${"M L "[at % 4]}${value.toFixed(1)}`).join("");
    if (d) this.node.append(svg("path", { d, stroke: colour, "stroke-width": width }));
  }

  disc(cx, cy, r, colour) {
    this.node.append(svg("circle", { cx, cy, r, stroke: colour, fill: colour, "fill-opacity": 0.07 }));
  }

  marks(places, style) {
    for (let at = 0; at < places.length; at += 2) this.node.append(mark(style, places[at], places[at + 1]));
  }

  text(words, x, y) {
    this.node.append(svg("text", { x, y }, words));
  }
}
