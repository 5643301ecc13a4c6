// Which part of the earth, or of a plane, is in view. A spot is a point as projected, with y
// downwards. The earth is Web Mercator's unit square, repeated to the east and the west.

/** @typedef {[number, number]} Pair */

const mostLatitude = 85.0511;
const tileSize = 256;
const degrees = 180 / Math.PI;

/** @type {(value: number, least: number, most: number) => number} */
const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

/** @type {(point: Pair) => Pair} */
export const mercator = ([lon, lat]) =>
  [lon / 360 + 0.5, 0.5 - Math.asinh(Math.tan(clamp(lat, -mostLatitude, mostLatitude) / degrees)) / (2 * Math.PI)];

export class Camera {
  width = 0;
  height = 0;
  /** @type {Pair} the spot in the middle */
  centre = [0.5, 0.42];
  /** Pixels for one unit. */
  scale = 1;

  /** @param {boolean} flat */
  constructor(flat) {
    this.flat = flat;
  }

  /** @returns {Pair} a pixel */
  get middle() {
    return [this.width / 2, this.height / 2];
  }

  /** As tiles count it. */
  get zoom() {
    return Math.log2(this.scale / tileSize);
  }

  /** @type {(point: Pair) => Pair} */
  spotOf(point) {
    return this.flat ? [point[0], -point[1]] : mercator(point);
  }

  /** @type {(spot: Pair) => Pair} */
  pointOf([x, y]) {
    return this.flat ? [x, -y] : [(x - Math.floor(x) - 0.5) * 360, Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) * degrees];
  }

  /** @type {(spot: Pair) => Pair} */
  pixelOf([x, y]) {
    const east = x - this.centre[0];
    return [(this.flat ? east : east - Math.round(east)) * this.scale + this.width / 2, (y - this.centre[1]) * this.scale + this.height / 2];
  }

  /** @type {(pixel: Pair) => Pair} */
  spotAt([left, top]) {
    return [this.centre[0] + (left - this.width / 2) / this.scale, this.centre[1] + (top - this.height / 2) / this.scale];
  }

  /** @type {(point: Pair, finer?: number) => Pair} drops the digits that are finer than a pixel */
  rounded(point, finer = 0) {
    const digits = clamp(Math.ceil(Math.log10(this.scale / (this.flat ? 1 : 360))) + finer, 0, 15);
    return /** @type {Pair} */ (point.map((value) => Number(value.toFixed(digits))));
  }

  /** @type {(centre: Pair, scale?: number) => void} */
  set([x, y], scale = this.scale) {
    this.scale = this.limited(scale);
    const margin = Math.min(0.5, this.height / 2 / this.scale);
    this.centre = this.flat ? [x, y] : [x - Math.floor(x), clamp(y, margin, 1 - margin)];
  }

  /** @param {number} scale the earth is never in view more than once */
  limited(scale) {
    return this.flat ? clamp(scale, 1e-12, 1e12) : clamp(scale, Math.max(this.width, 1), tileSize * 2 ** 19);
  }

  /** @type {(right: number, down: number) => void} */
  pan(right, down) {
    this.set(this.spotAt([this.width / 2 + right, this.height / 2 + down]));
  }

  /** @type {(factor: number, pixel?: Pair) => void} what is at the pixel stays there */
  magnify(factor, pixel = this.middle) {
    const [x, y] = this.spotAt(pixel);
    const scale = this.limited(this.scale * factor);
    this.set([x - (pixel[0] - this.width / 2) / scale, y - (pixel[1] - this.height / 2) / scale], scale);
  }

  /** @param {Pair[]} spots */
  fit(spots) {
    if (!spots.length) return this.flat ? this.set([0, 0], this.width / 250) : this.set([0.5, 0.42], 0);
    const rangeOf = (/** @type {number[]} */ values) => ({ least: Math.min(...values), span: Math.max(...values) - Math.min(...values) });
    const [plain, y] = [0, 1].map((axis) => rangeOf(spots.map((spot) => spot[axis])));
    const across = rangeOf(spots.map(([x]) => (x < 0.5 ? x + 1 : x))); // the antimeridian
    const x = !this.flat && across.span < Math.min(plain.span, 0.5) ? across : plain;
    const isOne = x.span === 0 && y.span === 0;
    const scale = isOne ? this.width / (this.flat ? 250 : 0.1) : 0.82 * Math.min(this.width / x.span, this.height / y.span);
    this.set([x.least + x.span / 2, y.least + y.span / 2], scale);
    if (this.isWorld) this.set([0.5, this.centre[1]]);
  }

  get isWorld() {
    return !this.flat && this.scale <= this.width;
  }

  /** West, south, east and north. The map's edge stands for the pole, where the points beyond it are drawn. */
  get box() {
    const corners = [this.spotAt([0, this.height]), this.spotAt([this.width, 0])];
    const [[west, south], [east, north]] = corners.map((spot) => this.rounded(this.pointOf(spot), 1));
    if (this.flat) return [west, south, east, north];
    const isRound = this.scale < this.width + 1;
    return [isRound ? -180 : west, south < -85 ? -90 : south, isRound ? 180 : east, north > 85 ? 90 : north];
  }

  /** The middle and the zoom, for a URL. */
  toString() {
    return [...this.rounded(this.pointOf(this.centre), 1), Number(this.zoom.toFixed(2))].join();
  }

  /** @param {string | null} text as toString gives it */
  restore(text) {
    const [lon, lat, zoom] = (text ?? '').split(',').map(Number);
    const isValid = [lon, lat, zoom].every(Number.isFinite);
    if (isValid) this.set(this.spotOf([lon, lat]), tileSize * 2 ** zoom);
    return isValid;
  }
}
