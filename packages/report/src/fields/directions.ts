// A pattern on a fine lattice of directions, from its values on a coarse one.

/** For each unit vector, real numbers whose squares add up to the power: the parts of a complex vector, say. */
export type Amplitudes = (directions: number[][]) => readonly (readonly number[])[];

/** At theta = i pi / steps and phi = j pi / steps. */
export function directionAt(i: number, j: number, steps: number): number[] {
  const [theta, phi] = [(Math.PI * i) / steps, (Math.PI * j) / steps];
  return [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)];
}

/** Trigonometric interpolation: the weight of each of 2 n equidistant samples, at each multiple of pi / steps. */
function weightsOf(n: number, steps: number): Float64Array[] {
  return Array.from({ length: 2 * steps + 1 }, (_, j) =>
    new Float64Array(2 * n).map((_weight, k) => {
      const angle = Math.PI * (j / steps - k / n);
      return (j * n - k * steps) % (2 * n * steps) === 0 ? 1 : Math.sin(n * angle) / (2 * n * Math.tan(angle / 2));
    }),
  );
}

/**
 * As [j][i], for i up to `steps` and j up to twice that. Continued over the poles, a sum of spherical harmonics is a
 * trigonometric polynomial of the same degree in both angles, so few directions need to be asked for.
 */
export function powersOnLattice(amplitudesAlong: Amplitudes, degree: number, steps: number): Float64Array {
  const n = Math.min(steps, degree + 1);
  const samples = amplitudesAlong(
    Array.from({ length: (n + 1) * 2 * n }, (_, d) => directionAt(d % (n + 1), Math.floor(d / (n + 1)), n)),
  );
  const sampleAt = (i: number, j: number): readonly number[] =>
    i <= n ? samples[j * (n + 1) + i] : samples[((j + n) % (2 * n)) * (n + 1) + 2 * n - i];
  const weights = weightsOf(n, steps);
  const powers = new Float64Array((steps + 1) * (2 * steps + 1));
  const ring = new Float64Array(2 * n);
  for (let part = 0; part < samples[0].length; part++) {
    for (let i = 0; i <= steps; i++) {
      ring.fill(0);
      for (let j = 0; j < 2 * n; j++) for (let k = 0; k < 2 * n; k++) ring[j] += weights[i][k] * sampleAt(k, j)[part];
      for (let j = 0; j <= 2 * steps; j++) {
        let value = 0;
        for (let k = 0; k < 2 * n; k++) value += weights[j][k] * ring[k];
        powers[j * (steps + 1) + i] += value * value;
      }
    }
  }
  return powers;
}
