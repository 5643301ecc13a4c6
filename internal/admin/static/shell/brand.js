import { h } from '../core/dom.js';

export const brand = () => h('span.brand', h('img', { src: new URL('../logo.svg', import.meta.url).href, alt: '' }), 'objserver');
