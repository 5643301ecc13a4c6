// Draws places as dots, with their names where there is room.

/** @import { Camera, Pair } from './camera.js' */
/** @import { Palette } from './ground.js' */
/** @typedef {{spot: Pair, point: Pair, name: string, path: string}} Marker */
/** @typedef {{marker: Marker, x: number, y: number}} Placed */

const mostNamed = 250;
const mostRinged = 600;
const mostRound = 2500;
const reach = 14;

/** @type {(camera: Camera, markers: Marker[]) => Placed[]} */
export const inView = (camera, markers) => markers.map((marker) => {
  const [x, y] = camera.pixelOf(marker.spot);
  return { marker, x, y };
}).filter(({ x, y }) => x > -reach && y > -reach && x < camera.width + reach && y < camera.height + reach);

/** @type {(placed: Placed[], pixel: Pair) => Marker | undefined} */
export function markerAt(placed, [left, top]) {
  const distance = (/** @type {Placed} */ { x, y }) => Math.hypot(x - left, y - top);
  return placed.filter((each) => distance(each) < reach).sort((a, b) => distance(a) - distance(b))[0]?.marker;
}

/** @type {(pen: CanvasRenderingContext2D, x: number, y: number, radius: number, colour: string) => void} */
function disc(pen, x, y, radius, colour) {
  pen.fillStyle = colour;
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

/** @type {(pen: CanvasRenderingContext2D, palette: Palette, placed: Placed[]) => void} */
export function drawMarkers(pen, palette, placed) {
  if (placed.length > mostRinged) return drawSwarm(pen, palette, placed);
  const radius = placed.length > mostNamed ? 3.2 : 4.5;
  for (const { x, y } of placed) {
    disc(pen, x, y, radius + 1.3, palette.halo);
    disc(pen, x, y, radius, palette.marker);
  }
  if (placed.length > mostNamed) return;
  const taken = placed.map(({ x, y }) => ({ x: x - 5, y, width: 10 }));
  pen.font = `500 12px ${palette.font}`;
  for (const each of placed) {
    const box = { x: each.x + 9, y: each.y, width: pen.measureText(each.marker.name).width };
    if (taken.some(({ x, y, width }) => Math.abs(y - box.y) < 13 && x < box.x + box.width && box.x < x + width)) continue;
    taken.push(box);
    drawName(pen, palette, each.marker.name, box.x, box.y);
  }
}

/** @type {(pen: CanvasRenderingContext2D, palette: Palette, placed: Placed[]) => void} leaves out the dots that others would cover */
function drawSwarm(pen, palette, placed) {
  const covered = new Set();
  Object.assign(pen, { globalAlpha: 0.75, fillStyle: palette.marker });
  for (const { x, y } of placed) {
    const cell = (x >> 1) + 8192 * (y >> 1);
    if (covered.has(cell)) continue;
    covered.add(cell);
    if (placed.length > mostRound) pen.fillRect(x - 1.25, y - 1.25, 2.5, 2.5);
    else disc(pen, x, y, 2.2, palette.marker);
  }
  pen.globalAlpha = 1;
}

/** @type {(pen: CanvasRenderingContext2D, palette: Palette, name: string, x: number, y: number) => void} */
function drawName(pen, palette, name, x, y) {
  Object.assign(pen, { textBaseline: 'middle', lineJoin: 'round', lineWidth: 3.5, strokeStyle: palette.halo, fillStyle: palette.text });
  pen.strokeText(name, x, y);
  pen.fillText(name, x, y);
}

/** @type {(pen: CanvasRenderingContext2D, palette: Palette, placed: Placed) => void} */
export function drawChosen(pen, palette, { marker, x, y }) {
  disc(pen, x, y, 9, palette.text);
  disc(pen, x, y, 7, palette.halo);
  disc(pen, x, y, 4.5, palette.marker);
  pen.font = `650 12px ${palette.font}`;
  drawName(pen, palette, marker.name, x + 13, y);
}
