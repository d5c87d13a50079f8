import { type BufferGeometry, DoubleSide, Mesh, MeshBasicMaterial, Raycaster, Vector2 } from "three";
import { formatPoint, formatQuantity, rangeOf } from "../../src/numbers";
import { tableOf } from "../colours";
import { element } from "../dom";
import { type Box, drawAxes, drawDirections, drawOutlines, drawRuler, preparePen } from "./guides";
import { legendOf } from "./legend";
import { NO_LEVEL } from "./picture";
import { colouringOf, type Quantity } from "./quantities";
import { paintByPixel } from "./raster";
import type { Frame, Shape } from "./shape";
import type { Viewpoint } from "./viewpoint";
import { paintWithWebGL } from "./webgl";

export interface Stage {
  readonly shapes: readonly Shape[];
  readonly frame: Frame;
  readonly pattern?: boolean;
}

export interface Settings {
  readonly step: number;
  readonly edges: boolean;
  /** Whether the colours span the values of this step, and not those of the whole period. */
  readonly rescaled: boolean;
}

const MARGIN = { left: 48, right: 14, top: 28, bottom: 40 };
const HEIGHT = { usual: 400, most: 540 };
const BOTH_SIDES = new MeshBasicMaterial({ side: DoubleSide });

const contextOf = (canvas: HTMLCanvasElement): CanvasRenderingContext2D =>
  canvas.getContext("2d") as CanvasRenderingContext2D;

/** One quantity from one viewpoint, with its legend, and its value under the pointer. */
export class Panel {
  readonly element: HTMLElement;
  private readonly picture = element("canvas", "picture");
  private readonly guides = element("canvas", "guides");
  private readonly readout = element("output", "readout");
  private readonly geometries: BufferGeometry[];
  private readonly legend = element("div");
  private colours: Uint8Array = new Uint8Array();
  private values: ArrayLike<number>[] = [];
  private coloured?: string;
  private pointer?: Vector2;
  private box: Box = { left: 0, top: 0, width: 1, height: 1 };

  constructor(
    private readonly stage: Stage,
    private readonly viewpoint: Viewpoint,
    private readonly quantity: Quantity,
    title: string,
    signal: AbortSignal,
  ) {
    const { picture, guides, readout } = this;
    this.geometries = viewpoint.view.parts.map((part) => stage.shapes[part].geometry());
    Object.assign(picture, { tabIndex: 0, role: "img", ariaLabel: `${quantity.name}, ${viewpoint.view.name}` });
    const heading = title ? [element("h4", "", title)] : [];
    const canvases = element("div", "canvases", picture, guides);
    this.element = element("div", "panel", ...heading, canvases, this.legend, readout);
    viewpoint.steerFrom(picture, signal);
    picture.onpointermove = picture.onpointerup = ({ buttons, offsetX, offsetY }) => {
      const { width, height } = this.box;
      this.pointer = buttons ? undefined : new Vector2((2 * offsetX) / width - 1, 1 - (2 * offsetY) / height);
      this.read();
    };
    signal.addEventListener("abort", () => {
      for (const geometry of this.geometries) geometry.dispose();
    });
  }

  /** A flat picture has the proportions of what it shows, within reason. */
  resize(): void {
    const whole = this.element.clientWidth;
    const { reach, view } = this.viewpoint;
    const tallest = Math.min(HEIGHT.most, Math.max(HEIGHT.usual, whole / 2));
    let height = Math.min(tallest, 0.9 * whole);
    this.box = { left: 0, top: 0, width: whole, height };
    if (view.flat) {
      const room = whole - MARGIN.left - MARGIN.right;
      const aspect = Math.min(5, Math.max(0.4, reach[0] / reach[1] || 1));
      const width = Math.round(Math.min(room, aspect * (tallest - MARGIN.top - MARGIN.bottom)));
      const left = Math.round(MARGIN.left + Math.max(0, (room - width - MARGIN.left + MARGIN.right) / 2));
      this.box = { left, top: MARGIN.top, width, height: Math.round(width / aspect) };
      height = this.box.height + MARGIN.top + MARGIN.bottom;
    }
    const place = (canvas: HTMLCanvasElement, box: Box): void => {
      for (const [key, pixels] of Object.entries(box)) canvas.style.setProperty(key, `${pixels}px`);
      canvas.width = Math.max(1, box.width * devicePixelRatio);
      canvas.height = Math.max(1, box.height * devicePixelRatio);
    };
    place(this.picture, this.box);
    place(this.guides, { left: 0, top: 0, width: whole, height });
  }

  draw({ step, edges, rescaled }: Settings): void {
    const { stage, viewpoint, box, geometries } = this;
    const { view, camera } = viewpoint;
    const wanted = this.quantity.moves ? `${step} ${rescaled}` : "";
    if (wanted !== this.coloured) this.colour(step, rescaled && this.quantity.moves);
    this.coloured = wanted;
    viewpoint.fit(box.width / box.height);
    const picture = { geometries, camera, colours: this.colours, flat: view.flat !== undefined, edges };
    const withWebGL = paintWithWebGL(contextOf(this.picture), picture);
    if (!withWebGL) paintByPixel(contextOf(this.picture), picture);
    this.picture.dataset.painter = withWebGL ? "webgl" : "pixels";

    const pen = contextOf(this.guides);
    preparePen(pen, devicePixelRatio);
    pen.clearRect(0, 0, this.guides.width / devicePixelRatio, this.guides.height / devicePixelRatio);
    if (view.flat) {
      drawOutlines(pen, box, viewpoint, stage.shapes);
      drawAxes(pen, box, viewpoint, stage.frame);
    } else {
      drawDirections(pen, box, viewpoint);
      if (!stage.pattern) drawRuler(pen, box, viewpoint, stage.frame);
    }
    this.read();
  }

  private valueAt(layer: number, corner: number): number {
    const { triangles } = this.stage.shapes[this.viewpoint.view.parts[layer]];
    return this.values[layer][this.quantity.layout === "triangles" ? Math.floor(corner / 3) : triangles[corner]];
  }

  private colour(step: number, rescaled: boolean): void {
    this.values = this.viewpoint.view.parts.map((part) => this.quantity.at(part, step));
    const range = rangeOf(this.values.flatMap(rangeOf));
    const { quantity } = this;
    const shown =
      rescaled && quantity.scale !== "log" && range[0] <= range[1] ? { ...quantity, range, clipped: false } : quantity;
    const { map, levelOf } = colouringOf(shown);
    this.colours = tableOf(map);
    this.legend.replaceChildren(legendOf(shown));
    this.geometries.forEach(({ attributes: { level } }, layer) => {
      for (let corner = 0; corner < level.count; corner++) {
        const value = levelOf(this.valueAt(layer, corner));
        level.array[corner] = Number.isNaN(value) ? NO_LEVEL : value;
      }
      level.needsUpdate = true;
    });
  }

  private read(): void {
    const { pointer, quantity, viewpoint } = this;
    this.readout.textContent = "";
    if (!pointer) return;
    const caster = new Raycaster();
    caster.setFromCamera(pointer, viewpoint.camera);
    const hits = this.geometries.flatMap((geometry, layer) =>
      caster.intersectObject(new Mesh(geometry, BOTH_SIDES)).map((hit) => ({ ...hit, layer })),
    );
    const [hit] = hits.sort((a, b) => (viewpoint.view.flat ? b.layer - a.layer : a.distance - b.distance));
    if (!hit?.face || !hit.barycoord) return;
    const { face, barycoord, layer, point } = hit;
    const value = barycoord.toArray().reduce((sum, weight, k) => sum + weight * this.valueAt(layer, face.a + k), 0);
    if (Number.isNaN(value)) return;
    const { centre, size } = this.stage.frame;
    const place = point.toArray().map((x, axis) => centre[axis] + size * x);
    const text = quantity.categories?.[Math.round(value)] ?? formatQuantity(value, quantity.unit, 4);
    this.readout.replaceChildren(
      element("b", "", text),
      ` at ${this.stage.pattern ? anglesOf(place) : pointOf(place, size)}`,
    );
  }
}

function anglesOf([x, y, z]: number[]): string {
  const degrees = (angle: number): number => Math.round((180 * angle) / Math.PI + 360) % 360;
  return `θ = ${degrees(Math.atan2(Math.hypot(x, y), z))}°, φ = ${degrees(Math.atan2(y, x))}°`;
}

/** Rounded to about a pixel. */
function pointOf(place: number[], extent: number): string {
  const grain = 10 ** Math.floor(Math.log10(extent) - 2.5);
  return formatPoint(
    place.map((x) => grain * Math.round(x / grain)),
    10,
  );
}
