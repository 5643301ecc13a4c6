// The pictures of a tile server, if --map-tiles names one.

/** @import { Camera } from './camera.js' */

const { tiles: template = '', tilesCredit = '' } = document.documentElement.dataset;
const mostKept = 256;
const deepest = 19;

export const hasTiles = template !== '';
export const credit = [hasTiles && tilesCredit, 'Made with Natural Earth'].filter(Boolean).join(' · ');

/** @type {Map<string, HTMLImageElement>} the least recently drawn first */
const kept = new Map();

/** @type {(z: number, x: number, y: number) => string} */
const urlOf = (z, x, y) => template.replaceAll('{z}', String(z)).replaceAll('{x}', String(x)).replaceAll('{y}', String(y));

/** @type {(url: string, loaded: () => void) => void} */
function request(url, loaded) {
  const image = kept.get(url) ?? Object.assign(new Image(), { referrerPolicy: 'origin', onload: loaded, src: url }); // tile servers ask who is calling
  kept.delete(url);
  kept.set(url, image);
  if (kept.size > mostKept) kept.delete([...kept.keys()][0]);
}

/**
 * Draws the tiles that have come, and in place of the others a part of a coarser one.
 * @param {CanvasRenderingContext2D} pen
 * @param {Camera} camera
 * @param {(() => void) | false} loaded false asks for no more, as while the map moves
 */
export function drawTiles(pen, camera, loaded) {
  const z = Math.max(0, Math.min(deepest, Math.round(camera.zoom)));
  const across = 2 ** z;
  const size = camera.scale / across;
  const [left, top] = camera.spotAt([0, 0]).map((value) => value * across);
  for (let column = Math.floor(left); (column - left) * size < camera.width; column++) {
    for (let y = Math.max(0, Math.floor(top)); y < across && (y - top) * size < camera.height; y++) {
      const x = (column + across) % across;
      if (loaded) request(urlOf(z, x, y), loaded);
      const up = [0, 1, 2, 3, 4].find((levels) => levels <= z && kept.get(urlOf(z - levels, x >> levels, y >> levels))?.naturalWidth);
      if (up === undefined) continue;
      const image = /** @type {HTMLImageElement} */ (kept.get(urlOf(z - up, x >> up, y >> up)));
      const part = image.naturalWidth / 2 ** up;
      pen.drawImage(image, (x % 2 ** up) * part, (y % 2 ** up) * part, part, part,
        Math.floor((column - left) * size), Math.floor((y - top) * size), Math.ceil(size), Math.ceil(size));
    }
  }
}
