import { h } from '../core/dom.js';
import { button } from '../ui/button.js';
import { readNumber } from './scalars.js';
import { coordinatesOf } from './schema.js';

/** @param {import('./slot.js').Slot} slot */
export function pointControl(slot) {
  const flat = slot.schema.format === 'geo-flat';
  const names = flat ? ['X', 'Y'] : ['Longitude', 'Latitude'];
  const inputs = names.map((_, i) => h('input', { value: String(coordinatesOf(slot.get())?.[i] ?? ''), autocomplete: 'off' }));
  const read = () => {
    const point = inputs.map(({ value }) => readNumber(value));
    const isWhole = !point.includes(undefined);
    inputs[0].setCustomValidity(isWhole || inputs.every(({ value }) => !value.trim()) ? '' : 'Enter both coordinates, as numbers.');
    if (isWhole) slot.set(flat ? { lon: point[0], lat: point[1] } : { type: 'Point', coordinates: point });
    else slot.clear();
  };
  const pick = async () => {
    const { pickPoint } = await import('../map/picker.js');
    const now = coordinatesOf(slot.get());
    const point = await pickPoint({ point: now && [Number(now[0]), Number(now[1])], flat });
    if (!point) return;
    inputs.forEach((input, i) => (input.value = String(point[i])));
    read();
  };
  return h('div.point', { oninput: read }, inputs.map((input, i) => h('label', h('span.help', names[i]), input)),
    button('Pick on map', pick, { icon: 'pin' }));
}
