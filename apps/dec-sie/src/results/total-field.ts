import type { PointValues } from "@proj/fem";
import { type Complex, complex, type Vectors, zeros } from "@proj/linalg";
import type { Body } from "../body/body";
import { PHI } from "../potentials/equations";
import { magneticPolarization } from "../problem/plane-wave";
import type { Setting } from "../problem/setting";

/** In V/m and A/m. Each has a row for each point and a lane for each axis. */
export interface TotalField {
  readonly E: Vectors;
  readonly H: Vectors;
}

/** The incident wave at the body's centre, by which all that was solved for must be multiplied. */
export function amplitudeAtCentre({ centre }: Body, { wave, wavenumber }: Setting): Complex {
  const path = centre.reduce((sum, x, axis) => sum + x * wave.direction[axis], 0);
  return complex.mul(wave.amplitude, complex.exp([0, wavenumber * path]));
}

/** E = E_inc + i k a - grad phi and Z H = Z H_inc + curl a, from the potentials at points in own coordinates. */
export function totalField(
  body: Body,
  setting: Setting,
  points: Float64Array,
  { values, gradients }: PointValues,
): TotalField {
  const { wave, impedance } = setting;
  const k = setting.wavenumber * body.radius;
  const [E, H] = [0, 1].map(() => zeros({ rows: values.rows, lanes: 3, field: "complex" }));
  const [e, h] = [wave.polarization.flat(), magneticPolarization(wave).flat()];
  const [dx, dy, dz] = wave.direction;
  const [factorRe, factorIm] = amplitudeAtCentre(body, setting);
  const store = ({ data }: Vectors, index: number, re: number, im: number): void => {
    data[index] = factorRe * re - factorIm * im;
    data[index + 3] = factorRe * im + factorIm * re;
  };
  // A row of the potentials holds four real parts, and then four imaginary ones.
  const [u, du] = [values.data, gradients.data];
  for (let p = 0; p < values.rows; p++) {
    const phase = k * (dx * points[3 * p] + dy * points[3 * p + 1] + dz * points[3 * p + 2]);
    const cos = Math.cos(phase);
    const sin = Math.sin(phase);
    for (let c = 0; c < 3; c++) {
      const a = 8 * p + c;
      const slope = 8 * (3 * p + c) + PHI;
      const plus = 8 * (3 * p + ((c + 1) % 3)) + ((c + 2) % 3);
      const minus = 8 * (3 * p + ((c + 2) % 3)) + ((c + 1) % 3);
      const eRe = e[2 * c] * cos - e[2 * c + 1] * sin - du[slope] - k * u[a + 4];
      const eIm = e[2 * c] * sin + e[2 * c + 1] * cos - du[slope + 4] + k * u[a];
      const hRe = h[2 * c] * cos - h[2 * c + 1] * sin + du[plus] - du[minus];
      const hIm = h[2 * c] * sin + h[2 * c + 1] * cos + du[plus + 4] - du[minus + 4];
      store(E, 6 * p + c, eRe, eIm);
      store(H, 6 * p + c, hRe / impedance, hIm / impedance);
    }
  }
  return { E, H };
}
