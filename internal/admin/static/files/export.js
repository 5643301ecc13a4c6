import { changed, isDeep, matching } from '../browse/query.js';
import { at } from '../core/paths.js';
import { menuButton } from '../ui/menu.js';

const formats = { csv: 'CSV', xlsx: 'Excel workbook', json: 'JSON', jsonl: 'JSON Lines', geojson: 'GeoJSON' };

/**
 * Offers all that a listing's query matches, on every page.
 * @param {import('../shell/context.js').ObjectContext} context
 * @param {() => URLSearchParams} query
 */
export function exportMenu({ path, type }, query) {
  const depth = () => (isDeep(query()) || type.name === 'Shared' ? null : 1);
  return menuButton('Export', () => Object.entries(formats).map(([format, label]) => ({
    label, hint: `.${format}`, download: true, href: at(path, '@export', changed(matching(query(), 'sort'), { depth: depth(), format })),
  })), { icon: 'download' });
}
