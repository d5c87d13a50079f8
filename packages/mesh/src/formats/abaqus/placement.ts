/**
 * Moves points as an instance's data says: by the first three numbers, and then about the axis through the next two
 * points, by the last number in degrees.
 */
export function place(points: Float64Array, data: readonly number[]): void {
  const [shift, origin, tip] = [0, 3, 6].map((at) => [0, 1, 2].map((k) => data[at + k] ?? 0));
  const angle = ((data[9] ?? 0) * Math.PI) / 180;
  const length = Math.hypot(...tip.map((x, k) => x - origin[k]));
  const axis = tip.map((x, k) => (x - origin[k]) / length);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const arm = [0, 0, 0];
  for (let at = 0; at < points.length; at += 3) {
    for (let k = 0; k < 3; k++) points[at + k] += shift[k];
    if (angle === 0 || length === 0) continue;
    for (let k = 0; k < 3; k++) arm[k] = points[at + k] - origin[k];
    const along = (1 - cos) * (axis[0] * arm[0] + axis[1] * arm[1] + axis[2] * arm[2]);
    for (let k = 0; k < 3; k++) {
      const across = axis[(k + 1) % 3] * arm[(k + 2) % 3] - axis[(k + 2) % 3] * arm[(k + 1) % 3];
      points[at + k] = origin[k] + cos * arm[k] + sin * across + along * axis[k];
    }
  }
}
