// Paints the same picture without WebGL, pixel by pixel.
import { Matrix4, Vector3 } from "three";
import { LEVELS } from "../colours";
import { AMBIENT, EDGE_DARKNESS, NO_VALUE_GREY, type Picture } from "./picture";

/** Neighbours overlap by this share, so that rounding leaves no pixel between them. */
const OVERLAP = 1e-6;

export function paintByPixel(
  target: CanvasRenderingContext2D,
  { geometries, camera, colours, flat, edges }: Picture,
): void {
  const { width, height } = target.canvas;
  const image = target.createImageData(width, height);
  const depths = new Float32Array(width * height).fill(Infinity);
  const toPixels = new Matrix4()
    .set(width / 2, 0, 0, width / 2 - 0.5, 0, -height / 2, 0, height / 2 - 0.5, 0, 0, 1, 0, 0, 0, 0, 1)
    .multiply(camera.projectionMatrix)
    .multiply(camera.matrixWorldInverse);
  const sight = camera.getWorldDirection(new Vector3());
  const [a, b, c, u, v] = Array.from({ length: 5 }, () => new Vector3());

  for (const { attributes } of geometries) {
    const [position, level, edge] = [attributes.position.array, attributes.level.array, attributes.edge.array];
    for (let t = 0; t < level.length; t += 3) {
      a.fromArray(position, 3 * t);
      b.fromArray(position, 3 * t + 3);
      c.fromArray(position, 3 * t + 6);
      const facing = flat ? 1 : Math.abs(u.subVectors(b, a).cross(v.subVectors(c, a)).normalize().dot(sight));
      const light = AMBIENT + (1 - AMBIENT) * facing;
      a.applyMatrix4(toPixels);
      b.applyMatrix4(toPixels);
      c.applyMatrix4(toPixels);
      const area = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
      if (area === 0) continue;
      // The height in pixels over each side that is an edge.
      const over = (p: Vector3, q: Vector3, isEdge: boolean): number =>
        edges && isEdge ? Math.abs(area) / Math.hypot(p.x - q.x, p.y - q.y) : 0;
      const overA = over(b, c, edge[3 * t + 3] === 0);
      const overB = over(c, a, edge[3 * t + 1] === 0);
      const overC = over(a, b, edge[3 * t + 2] === 0);

      const left = Math.max(0, Math.ceil(Math.min(a.x, b.x, c.x)));
      const right = Math.min(width - 1, Math.max(a.x, b.x, c.x));
      const bottom = Math.min(height - 1, Math.max(a.y, b.y, c.y));
      for (let y = Math.max(0, Math.ceil(Math.min(a.y, b.y, c.y))); y <= bottom; y++) {
        for (let x = left; x <= right; x++) {
          const wb = ((x - a.x) * (c.y - a.y) - (y - a.y) * (c.x - a.x)) / area;
          const wc = ((b.x - a.x) * (y - a.y) - (b.y - a.y) * (x - a.x)) / area;
          const wa = 1 - wb - wc;
          if (wa < -OVERLAP || wb < -OVERLAP || wc < -OVERLAP) continue;
          const pixel = y * width + x;
          const depth = wa * a.z + wb * b.z + wc * c.z;
          if (!flat && depth >= depths[pixel]) continue;
          depths[pixel] = depth;
          const value = wa * level[t] + wb * level[t + 1] + wc * level[t + 2];
          const entry = 4 * Math.max(0, Math.min(LEVELS - 1, Math.floor(value * LEVELS)));
          const away = Math.min(1, overA ? wa * overA : 1, overB ? wb * overB : 1, overC ? wc * overC : 1);
          const shade = light * (1 - EDGE_DARKNESS * (1 - away));
          for (let k = 0; k < 3; k++)
            image.data[4 * pixel + k] = shade * (value < -1 ? 255 * NO_VALUE_GREY : colours[entry + k]);
          image.data[4 * pixel + 3] = 255;
        }
      }
    }
  }
  target.putImageData(image, 0, 0);
}
