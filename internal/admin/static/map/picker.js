import { h } from '../core/dom.js';
import { dialog } from '../ui/dialog.js';
import { MapView } from './view.js';

/** @import { Pair } from './camera.js' */

/**
 * Lets a point be chosen on a map.
 * @param {{point?: Pair, flat: boolean}} options
 * @returns {Promise<Pair | undefined>} nothing if it was dismissed
 */
export async function pickPoint({ point, flat }) {
  const end = new AbortController();
  const readout = h('p.help', { role: 'status' }, 'Click the map, or move it with the arrow keys and press Enter.');
  const map = new MapView({ flat, signal: end.signal, start: (camera) => camera.fit(map.chosen ? [map.chosen.spot] : []) });
  const choose = (/** @type {Pair} */ next) => {
    map.chosen = { point: next, spot: map.camera.spotOf(next), name: '', path: '' };
    readout.textContent = flat ? `X ${next[0]}, Y ${next[1]}` : `Longitude ${next[0]}, latitude ${next[1]}`;
    map.redraw();
  };
  if (point?.every(Number.isFinite)) choose(point);
  map.onPick = (pixel) => choose(map.camera.rounded(map.camera.pointOf(map.camera.spotAt(pixel))));
  map.element.classList.add('picker');
  const submit = () => {
    if (!map.chosen) throw new Error('click the map to choose a point first');
    return map.chosen.point;
  };
  const picked = await dialog({ title: 'Pick a point', body: [map.element, readout], action: 'Use this point', wide: true, submit });
  end.abort();
  return picked;
}
