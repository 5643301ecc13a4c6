// Moves a map by mouse, touch and keyboard.

/** @import { Pair } from './camera.js' */
/** @import { MapView } from './view.js' */

/** A press that moves less than this is a click. */
const slack = 5;
const keyStep = 80;

/** @param {MapView} map */
export function listenToGestures(map) {
  const { canvas, camera } = map;
  const pixelOf = (/** @type {MouseEvent} */ event) => /** @type {Pair} */ ([event.offsetX, event.offsetY]);
  /** @type {Map<number, Pair>} */
  const pressed = new Map();
  let travelled = 0;

  canvas.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    travelled = pressed.size ? Infinity : 0;
    pressed.set(event.pointerId, pixelOf(event));
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener('pointermove', (event) => {
    const [from, to] = [pressed.get(event.pointerId), pixelOf(event)];
    if (!from) return map.hover(to);
    pressed.set(event.pointerId, to);
    travelled += distance(from, to);
    camera.pan((from[0] - to[0]) / pressed.size, (from[1] - to[1]) / pressed.size);
    const other = [...pressed.values()].find((pixel) => pixel !== to);
    if (other) camera.magnify(distance(other, to) / distance(other, from), [(other[0] + to[0]) / 2, (other[1] + to[1]) / 2]);
    map.moved();
  });
  canvas.addEventListener('pointerup', (event) => pressed.delete(event.pointerId) && travelled < slack && map.onPick(pixelOf(event)));
  canvas.addEventListener('pointercancel', (event) => pressed.delete(event.pointerId));
  canvas.addEventListener('pointerleave', () => map.highlight(undefined));
  canvas.addEventListener('dblclick', (event) => map.glide(2, pixelOf(event)));
  canvas.addEventListener('wheel', (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 5 : 1); // a pinch on a touchpad comes with Ctrl
    camera.magnify(2 ** (-Math.max(-200, Math.min(200, pixels)) / 240), pixelOf(event));
    map.moved();
  }, { passive: false });
  canvas.addEventListener('keydown', (event) => !event.ctrlKey && !event.metaKey && !event.altKey && press(map, event.key) && event.preventDefault());
}

/** @type {(a: Pair, b: Pair) => number} */
const distance = (a, b) => Math.max(0.1, Math.hypot(a[0] - b[0], a[1] - b[1]));

/** @type {(map: MapView, key: string) => boolean} reports whether the key means something */
function press(map, key) {
  const { camera } = map;
  const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[key];
  const factor = { '+': 2, '=': 2, '-': 0.5 }[key];
  if (way) {
    camera.pan(way[0] * keyStep, way[1] * keyStep);
    map.moved();
  } else if (factor) map.glide(factor);
  else if (key === 'Enter' || key === ' ') map.onPick(camera.middle);
  else return false;
  return true;
}
