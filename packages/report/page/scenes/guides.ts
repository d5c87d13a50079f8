// What is drawn over a picture: outlines, the axes of a flat view, and the directions of one in space.
import { scaleLinear } from "d3";
import { Vector3 } from "three";
import { formatQuantity, scaledUnit } from "../../src/numbers";
import { INK } from "../colours";
import { formatWithin } from "../ticks";
import type { Frame, Shape } from "./shape";
import { unitVector, type Viewpoint } from "./viewpoint";

/** The picture's rectangle within the canvas, in CSS pixels. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export function drawOutlines(
  pen: CanvasRenderingContext2D,
  box: Box,
  { camera, view }: Viewpoint,
  shapes: readonly Shape[],
): void {
  const point = new Vector3();
  pen.save();
  pen.beginPath();
  pen.rect(box.left, box.top, box.width, box.height);
  pen.clip();
  pen.beginPath();
  for (const shape of (view.outlined ?? []).map((part) => shapes[part])) {
    shape.outline().forEach((corner, i) => {
      point.fromBufferAttribute(shape.position, corner).project(camera);
      pen[i % 2 ? "lineTo" : "moveTo"](
        box.left + ((1 + point.x) * box.width) / 2,
        box.top + ((1 - point.y) * box.height) / 2,
      );
    });
  }
  pen.globalAlpha = 0.6;
  pen.stroke();
  pen.restore();
}

export function drawAxes(pen: CanvasRenderingContext2D, box: Box, { camera, view }: Viewpoint, frame: Frame): void {
  const corners = [-1, 1].map((end) => new Vector3(end, end, 0).unproject(camera));
  const ends = (view.flat ?? []).map((axis) =>
    corners.map((at) => frame.centre[axis] + frame.size * at.getComponent(axis)),
  );
  const magnitude = Math.max(...ends.flat().map(Math.abs));
  const { unit, size } = scaledUnit("m", 1.001 * magnitude);
  const bottom = box.top + box.height;
  pen.beginPath();
  view.flat?.forEach((axis, upright) => {
    const [low, high] = ends[upright].map((x) => x / size);
    const slack = 1e-4 * (high - low);
    const scale = scaleLinear(
      [low - slack, high + slack],
      upright ? [bottom, box.top] : [box.left, box.left + box.width],
    );
    const format = formatWithin(high - low, magnitude / size);
    pen.textAlign = upright ? "right" : "center";
    for (const tick of scale.ticks(Math.max(1, upright ? box.height / 60 : box.width / 75))) {
      const [x, y] = upright ? [box.left, scale(tick)] : [scale(tick), bottom];
      pen.moveTo(x, y);
      pen.lineTo(upright ? x - 4 : x, upright ? y : y + 4);
      pen.fillText(format(tick), upright ? x - 7 : x, upright ? y : y + 14);
    }
    pen.textAlign = "center";
    const label = `${"xyz"[axis]} (${unit})`;
    pen.fillText(label, upright ? box.left - 14 : box.left + box.width / 2, upright ? box.top - 16 : bottom + 30);
  });
  pen.rect(box.left, box.top, box.width, box.height);
  pen.globalAlpha = 0.45;
  pen.stroke();
  pen.globalAlpha = 1;
}

const ARM = 24;

export function drawDirections(pen: CanvasRenderingContext2D, box: Box, { camera }: Viewpoint): void {
  const [x, y] = [ARM + 14, box.height - ARM - 14];
  pen.textAlign = "center";
  pen.beginPath();
  for (const axis of [0, 1, 2]) {
    const arm = unitVector(axis).transformDirection(camera.matrixWorldInverse);
    pen.moveTo(x, y);
    pen.lineTo(x + ARM * arm.x, y - ARM * arm.y);
    pen.fillText("xyz"[axis], x + (ARM + 9) * arm.x, y - (ARM + 9) * arm.y);
  }
  pen.stroke();
}

export function drawRuler(pen: CanvasRenderingContext2D, box: Box, { camera }: Viewpoint, frame: Frame): void {
  const metres = (frame.size * (camera.right - camera.left)) / camera.zoom / box.width;
  const [, length] = scaleLinear([0, 110 * metres], [0, 1]).ticks(2);
  const [right, y] = [box.width - 12, box.height - 14];
  pen.fillRect(right - length / metres, y, length / metres, 2);
  pen.textAlign = "right";
  pen.fillText(formatQuantity(length, "m"), right, y - 9);
}

export function preparePen(pen: CanvasRenderingContext2D, ratio: number): void {
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  Object.assign(pen, { fillStyle: INK, strokeStyle: INK, textBaseline: "middle", font: "12px system-ui, sans-serif" });
}
