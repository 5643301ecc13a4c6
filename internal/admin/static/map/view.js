// A map on a canvas. It draws at most once a frame, and only when something has changed.

import { h } from '../core/dom.js';
import { button } from '../ui/button.js';
import { Camera } from './camera.js';
import { listenToGestures } from './gestures.js';
import { drawGrid, drawOutlines, loadOutlines } from './ground.js';
import { drawChosen, drawMarkers, inView, markerAt } from './markers.js';
import { credit, drawTiles, hasTiles } from './tiles.js';

/** @import { Pair } from './camera.js' */
/** @import { Palette } from './ground.js' */
/** @import { Marker } from './markers.js' */

/** A map has come to rest once it has not moved for this long. */
const restTime = 180;
const glideTime = 180;
/** From here on there are few outlines in view to steer by. */
const gridZoom = 9;
/** The pixels below which the outlines lose detail. */
const grains = { still: 1.5, moving: 5 };

export class MapView {
  /** @type {Marker[]} */
  markers = [];
  /** @type {Marker | undefined} */
  chosen;
  /** @type {(pixel: Pair) => unknown} */
  onPick = () => {};
  /** @type {() => unknown} */
  onRest = () => {};

  /** @type {Marker | undefined} */
  #highlighted;
  /** @type {import('./markers.js').Placed[]} */
  #placed = [];
  /** @type {import('./ground.js').Ring[]} */
  #rings = [];
  /** @type {Palette | undefined} */
  #palette;
  #frame = 0;
  /** The timer that ends a movement, or 0 at rest. */
  #moving = 0;
  #signal;

  /** @param {{flat: boolean, start: (camera: Camera) => unknown, signal: AbortSignal}} options start aims it, once its size is known */
  constructor({ flat, start, signal }) {
    this.#signal = signal;
    this.camera = new Camera(flat);
    this.canvas = h('canvas', { tabindex: 0, role: 'application', 'aria-label': 'Map. Arrow keys move it, plus and minus zoom, and Enter picks the middle.' });
    this.buttons = h('div.map-buttons',
      button('Zoom in', () => this.glide(2), { icon: 'plus', iconOnly: true }), button('Zoom out', () => this.glide(0.5), { icon: 'minus', iconOnly: true }));
    this.element = h('div.map', this.canvas, h('div.map-sight'), this.buttons, !flat && h('small.map-credit', credit));
    listenToGestures(this);
    const sizes = new ResizeObserver(() => this.#resize(start));
    sizes.observe(this.element);
    signal.addEventListener('abort', () => sizes.disconnect());
    const recolour = () => {
      this.#palette = undefined;
      this.redraw();
    };
    addEventListener('themechange', recolour, { signal });
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', recolour, { signal });
    if (!flat) loadOutlines().then((rings) => ((this.#rings = rings), this.redraw()));
  }

  /** @param {(camera: Camera) => unknown} start */
  #resize(start) {
    const { camera, canvas } = this;
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width || !height) return;
    const isFirst = camera.width === 0;
    Object.assign(camera, { width, height });
    Object.assign(canvas, { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) });
    if (isFirst) start(camera);
    else camera.set(camera.centre);
    this.moved(isFirst ? 0 : restTime);
    this.#draw(); // the new size has emptied it
  }

  /** Must follow each change of the camera. */
  moved(wait = restTime) {
    clearTimeout(this.#moving);
    this.#moving = setTimeout(() => {
      this.#moving = 0;
      if (this.#signal.aborted) return;
      this.redraw();
      this.onRest();
    }, wait);
    this.redraw();
  }

  /** @type {(factor: number, pixel?: Pair) => void} zooms smoothly */
  glide(factor, pixel) {
    const began = matchMedia('(prefers-reduced-motion: reduce)').matches ? -Infinity : performance.now();
    let done = 0;
    const step = () => {
      const share = 1 - (1 - Math.min(1, (performance.now() - began) / glideTime)) ** 2;
      this.camera.magnify(factor ** (share - done), pixel);
      this.moved();
      if ((done = share) < 1) requestAnimationFrame(step);
    };
    step();
  }

  /** @param {Pair} pixel */
  markerAt(pixel) {
    return markerAt(this.#placed, pixel);
  }

  /** @param {Pair} pixel */
  hover(pixel) {
    this.highlight(this.markerAt(pixel));
    this.canvas.classList.toggle('pointing', Boolean(this.#highlighted));
  }

  /** @param {Marker | undefined} marker */
  highlight(marker) {
    if (marker === this.#highlighted) return;
    this.#highlighted = marker;
    this.redraw();
  }

  redraw() {
    if (this.#frame) return;
    this.#frame = requestAnimationFrame(() => {
      this.#frame = 0;
      this.#draw();
    });
  }

  #draw() {
    const { camera, canvas } = this;
    if (!camera.width || !canvas.isConnected) return;
    const palette = (this.#palette ??= paletteOf(this.element));
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d', { alpha: false }));
    pen.setTransform(canvas.width / camera.width, 0, 0, canvas.height / camera.height, 0, 0);
    pen.fillStyle = camera.flat ? palette.land : palette.water;
    pen.fillRect(0, 0, camera.width, camera.height);
    drawOutlines(pen, camera, palette, this.#rings, this.#moving ? grains.moving : grains.still);
    if (camera.flat || camera.zoom > gridZoom) drawGrid(pen, camera, palette);
    if (hasTiles && !camera.flat) drawTiles(pen, camera, !this.#moving && (() => this.redraw()));
    const special = [this.chosen ?? [], this.#highlighted ?? []].flat();
    this.#placed = inView(camera, this.markers);
    drawMarkers(pen, palette, this.#placed.filter(({ marker }) => !special.some(({ path }) => path === marker.path)));
    for (const placed of inView(camera, special)) drawChosen(pen, palette, placed);
  }
}

/** @type {(element: HTMLElement) => Palette} a canvas cannot read light-dark() itself */
function paletteOf(element) {
  const probe = element.appendChild(h('span'));
  const colour = (/** @type {string} */ token) => {
    probe.style.color = `var(--${token})`;
    return getComputedStyle(probe).color;
  };
  const palette = {
    water: colour('water'), land: colour('land'), border: colour('border'), marker: colour('accent'), text: colour('text'), muted: colour('muted'),
    halo: colour('surface'), font: getComputedStyle(probe).fontFamily,
  };
  probe.remove();
  return palette;
}
