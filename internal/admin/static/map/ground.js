// What lies under the markers: Natural Earth's outlines, a grid, and perhaps tiles.

import { mercator } from './camera.js';

/** @import { Camera, Pair } from './camera.js' */
/** @typedef {Record<'water' | 'land' | 'border' | 'marker' | 'text' | 'muted' | 'halo', string> & {font: string}} Palette */
/** @typedef {{spots: Pair[], least: Pair, most: Pair}} Ring */

/** @type {Promise<Ring[]> | undefined} */
let outlines;

/** Without them, the map is plain but works. */
export function loadOutlines() {
  outlines ??= fetch(new URL('outlines.json', import.meta.url))
    .then((response) => response.json())
    .then(({ rings }) => rings.map(ringOf))
    .catch(() => {
      outlines = undefined;
      return [];
    });
  return outlines;
}

/** @param {string} text a signed number of an encoded polyline, five bits to a character */
function decode(text) {
  const bits = [...text].reduceRight((sum, character) => (sum << 5) | ((character.charCodeAt(0) - 63) & 31), 0);
  return bits & 1 ? ~(bits >> 1) : bits >> 1;
}

/** @type {(polyline: string) => Ring} */
function ringOf(polyline) {
  const steps = (polyline.match(/[_-~]*[?-^]/g) ?? []).map(decode);
  /** @type {Pair[]} */
  const spots = [];
  for (let i = 0, east = 0, north = 0; i < steps.length; i += 2) spots.push(mercator([(east += steps[i]) / 100, (north += steps[i + 1]) / 100]));
  const corner = (/** @type {Math['min']} */ pick) => /** @type {Pair} */ ([0, 1].map((axis) => pick(...spots.map((spot) => spot[axis]))));
  return { spots, least: corner(Math.min), most: corner(Math.max) };
}

/** @type {(pen: CanvasRenderingContext2D, camera: Camera, palette: Palette, rings: Ring[], grain: number) => void} no finer than grain pixels */
export function drawOutlines(pen, camera, palette, rings, grain) {
  const [[left, top], [right, bottom]] = [camera.spotAt([0, 0]), camera.spotAt([camera.width, camera.height])];
  const large = rings.filter(({ least, most }) => (most[0] - least[0] + most[1] - least[1]) * camera.scale > 2 * grain);
  const paths = [-1, 0, 1].flatMap((turn) => large
    .filter(({ least, most }) => most[0] + turn > left && least[0] + turn < right && most[1] > top && least[1] < bottom)
    .map(({ spots }) => pathOf(spots, camera, [left - turn, top], grain)));
  const hairline = 1 / devicePixelRatio; // the quickest to draw
  Object.assign(pen, { fillStyle: palette.land, strokeStyle: palette.border, lineWidth: hairline });
  for (const path of paths) pen.fill(path);
  for (const path of paths) pen.stroke(path);
}

/** @type {(spots: Pair[], camera: Camera, corner: Pair, grain: number) => Path2D} leaves out what is too fine, or out of sight */
function pathOf(spots, { scale, width, height }, [left, top], grain) {
  const xOf = (/** @type {number} */ i) => (spots[i][0] - left) * scale;
  const yOf = (/** @type {number} */ i) => (spots[i][1] - top) * scale;
  const sidesOf = (/** @type {number} */ i) => (xOf(i) < 0 ? 1 : xOf(i) > width ? 2 : 0) | (yOf(i) < 0 ? 4 : yOf(i) > height ? 8 : 0);
  const path = new Path2D();
  path.moveTo(xOf(0), yOf(0));
  for (let i = 1, last = 0; i < spots.length; i++) {
    const isHidden = sidesOf(last) & sidesOf(i) & sidesOf((i + 1) % spots.length);
    if (isHidden || Math.abs(xOf(i) - xOf(last)) + Math.abs(yOf(i) - yOf(last)) < grain) continue;
    path.lineTo(xOf(i), yOf(i));
    last = i;
  }
  path.closePath();
  return path;
}

/** @type {(pen: CanvasRenderingContext2D, camera: Camera, palette: Palette) => void} */
export function drawGrid(pen, camera, palette) {
  const { width, height } = camera;
  const wanted = (130 / camera.scale) * (camera.flat ? 1 : 360);
  const power = 10 ** Math.floor(Math.log10(wanted));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= wanted) ?? 10);
  const middle = camera.pointOf(camera.centre).map((value) => Math.round(value / step));
  const label = (/** @type {number} */ value) => Number(value.toPrecision(12)) + (camera.flat ? '' : '°');
  Object.assign(pen, { font: `11px ${palette.font}`, textBaseline: 'top' });
  for (let i = -15; i <= 15; i++) {
    const [lon, lat] = middle.map((steps) => (steps + i) * step);
    const [x, y] = camera.pixelOf(camera.spotOf([lon, lat])).map(Math.round);
    Object.assign(pen, { fillStyle: palette.border, globalAlpha: 0.45 });
    pen.fillRect(x, 0, 1, height);
    pen.fillRect(0, y, width, 1);
    Object.assign(pen, { fillStyle: palette.muted, globalAlpha: 1 });
    if (camera.flat || Math.abs(lon) <= 180) pen.fillText(label(lon), x + 4, 4);
    if (y > 20) pen.fillText(label(lat), 4, y + 4);
  }
}
