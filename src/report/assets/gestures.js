// Turns the mouse, fingers and keys into moves of the camera, and picks.

const CLICK_SLACK = 5;
const KEY_STEP = 60;
export const ZOOM_STEP = 1.5;

function followPointers(canvas, camera, { redraw, pick }) {
  const pointers = new Map();
  let travelled = 0;
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    travelled = pointers.size > 0 ? Infinity : 0;
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
  };
  canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
    const before = pointers.get(pointerId);
    if (!before) return;
    const other = [...pointers.values()].find((place) => place !== before);
    pointers.set(pointerId, [x, y]);
    travelled += Math.hypot(x - before[0], y - before[1]);
    const gap = (place) => Math.hypot(place[0] - other[0], place[1] - other[1]) || 1;
    if (other) camera.zoomBy(gap([x, y]) / gap(before), ...other);
    else camera.pan(x - before[0], y - before[1]);
    redraw();
  };
  canvas.onpointerup = (event) => {
    if (pointers.delete(event.pointerId) && travelled < CLICK_SLACK) pick(event.offsetX, event.offsetY, 18);
  };
  canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
}

export function listen(canvas, camera, actions) {
  followPointers(canvas, camera, actions);
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    camera.zoomBy(Math.exp(-pixels / 400), event.offsetX, event.offsetY);
    actions.redraw();
  }, { passive: false });
  const keys = {
    ArrowLeft: () => camera.pan(KEY_STEP, 0),
    ArrowRight: () => camera.pan(-KEY_STEP, 0),
    ArrowUp: () => camera.pan(0, KEY_STEP),
    ArrowDown: () => camera.pan(0, -KEY_STEP),
    "+": () => camera.zoomBy(ZOOM_STEP),
    "=": () => camera.zoomBy(ZOOM_STEP),
    "-": () => camera.zoomBy(1 / ZOOM_STEP),
    0: () => camera.fit(),
    " ": actions.toggle,
    Enter: () => actions.pick(camera.width / 2, camera.height / 2, Infinity),
    Escape: () => actions.select(null),
  };
  canvas.onkeydown = (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
    actions.redraw();
  };
}
