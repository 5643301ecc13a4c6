// The little of Markdown that the API's description uses: paragraphs, lists, tables, code and bold.

import { h } from '../core/dom.js';
import { table } from '../ui/table.js';

/** @param {string} text */
export const inline = (text) => text.split(/(`[^`]+`|\*\*[^*]+\*\*)/).map((part, i) =>
  (i % 2 === 0 ? part : part.startsWith('`') ? h('code', part.slice(1, -1)) : h('strong', part.slice(2, -2))));

/** @param {string} [text] */
export const prose = (text) => text && h('div.prose', text.trim().split(/\n{2,}/).map(block));

/** @param {string} text */
function block(text) {
  if (text.startsWith('- ')) return h('ul', text.slice(2).split('\n- ').map((item) => h('li', inline(item))));
  if (!text.startsWith('|')) return h('p', inline(text));
  const [head, , ...rows] = text.split('\n').map((line) => line.split('|').slice(1, -1).map((cell) => cell.trim()));
  return table(head[0], head.map((title, i) => ({ title, kind: 'wrap', cell: (row) => inline(row[i] ?? '') })), rows);
}
