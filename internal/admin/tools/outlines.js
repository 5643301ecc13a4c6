// Makes static/map/outlines.json from Natural Earth's 1:50m countries, as the package world-atlas has them:
//
//   npm pack world-atlas@2.0.2
//   tar xzOf world-atlas-2.0.2.tgz package/countries-50m.json | node tools/outlines.js > static/map/outlines.json

import { json } from 'node:stream/consumers';

const turn = 36000; // in hundredths of a degree
const topology = await json(process.stdin);
const { scale, translate } = topology.transform;

/** TopoJSON gives an arc as steps on a grid. */
const arcs = topology.arcs.map((steps) => {
  const at = [0, 0];
  return steps.map((step) => step.map((distance, axis) => Math.round(100 * ((at[axis] += distance) * scale[axis] + translate[axis]))));
});

/** Joins arcs, and goes on past the antimeridian instead of jumping back. A ring round the south pole is closed along it. */
function ringOf(numbers) {
  const points = [];
  for (const [lon, lat] of numbers.flatMap((number) => (number < 0 ? arcs[~number].toReversed() : arcs[number]))) {
    const last = points.at(-1);
    const next = [last ? lon + turn * Math.round((last[0] - lon) / turn) : lon, lat];
    if (String(next) !== String(last)) points.push(next);
  }
  const [first, last] = [points[0][0], points.at(-1)[0]];
  return first === last ? points.slice(1) : [...points, [last, -9000], [first, -9000]];
}

function encodeNumber(number) {
  let text = '';
  let rest = number < 0 ? ~(number << 1) : number << 1;
  for (; rest >= 32; rest >>= 5) text += String.fromCharCode(63 + 32 + (rest & 31));
  return text + String.fromCharCode(63 + rest);
}

const encode = (points) => points.flatMap((point, i) => point.map((value, axis) => encodeNumber(value - (points[i - 1]?.[axis] ?? 0)))).join('');

const rings = topology.objects.countries.geometries.flatMap(({ type, arcs: parts }) => (type === 'Polygon' ? parts : parts.flat())).map(ringOf);
console.log(JSON.stringify({
  credit: 'Made with Natural Earth (public domain): its 1:50m countries, from the package world-atlas 2.0.2, by tools/outlines.js.',
  format: 'Each ring is an encoded polyline, longitude first, in hundredths of a degree.',
  rings: rings.filter((ring) => ring.length > 2).map(encode),
}));
