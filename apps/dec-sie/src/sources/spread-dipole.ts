// A dipole inside a material, spread over a ball of that material. Any field there is the mean of its values on a
// sphere, over j0(k r). So outside the ball the two sources have one field, but the mesh can resolve the spread one.
import { gaussLegendre } from "@proj/fem";
import { type Complex, complex } from "@proj/linalg";
import { across, type ComplexVector, dot, length, type Point, plus, times, turned, unit } from "../vector";
import type { Dipole } from "./excitation";

const { add, div, exp, mul, sub } = complex;
/** Gauss points along a radius. */
const SHELLS = 10;

const cos = (z: Complex): Complex => mul(0.5, add(exp(mul([0, 1], z)), exp(mul([0, -1], z))));
const sinc = (z: Complex): Complex =>
  complex.abs(z) < 1e-4
    ? sub(1, div(mul(z, z), 6))
    : div(sub(exp(mul([0, 1], z)), exp(mul([0, -1], z))), mul([0, 2], z));

export class SpreadDipole {
  /** The wavenumber in the material. */
  private readonly inner: Complex;
  /** The density at the centre. */
  readonly peak: Complex;

  /** @param radius 0 leaves it a point. */
  constructor(
    readonly dipole: Dipole,
    readonly radius: number,
    private readonly k: number,
    private readonly permittivity: Complex,
  ) {
    this.inner = mul(k, complex.sqrt(permittivity));
    this.peak = div(
      1,
      this.integral(0, (s) => mul(4 * Math.PI * s * s, sinc(mul(s, this.inner)))),
    );
  }

  /** The field of the point less that of the spread source, which vanishes outside the ball. */
  remainder(point: Point): { E: ComplexVector; H: ComplexVector } | undefined {
    const { position, moment, magnetic } = this.dipole;
    const offset = point.map((x, axis) => x - position[axis]);
    const r = length(offset);
    if (!(r > 0 && r < this.radius)) return undefined;
    // d is the difference of their scalar waves: (r d)'' + k^2 r d = r density, from rest at the ball's surface.
    const phase = (s: number): Complex => mul(s - r, this.inner);
    const d = mul(
      this.peak,
      this.integral(r, (s) => mul((s * (s - r)) / r, sinc(phase(s)))),
    );
    const slope = div(
      sub(
        mul(
          this.peak,
          this.integral(r, (s) => mul(-s, cos(phase(s)))),
        ),
        d,
      ),
      r,
    );
    const density = mul(this.shape(r), this.peak);
    const s = unit(offset);
    // (k^2 + grad grad) d moment
    const radial = times(mul(sub(density, mul(2 / r, slope)), dot(s, moment)), s);
    const own = plus(radial, times(add(mul(mul(this.inner, this.inner), d), div(slope, r)), across(s, moment)));
    const curl = times(mul([0, this.k], slope), turned(s, moment));
    return magnetic
      ? { E: curl, H: plus(own, times(complex.neg(density), moment)) }
      : { E: times(div(1, this.permittivity), own), H: times(-1, curl) };
  }

  /** The density at a distance from the centre, over that there. */
  shape(s: number): number {
    return s < this.radius ? (1 - (s / this.radius) ** 2) ** 3 : 0;
  }

  /** Of the shape times f, from this distance to the ball's surface. */
  private integral(from: number, f: (s: number) => Complex): Complex {
    const { points, weights } = gaussLegendre(SHELLS);
    const width = this.radius - from;
    return [...points].reduce<Complex>(
      (sum, t, i) => {
        const s = from + t * width;
        return add(sum, mul(width * weights[i] * this.shape(s), f(s)));
      },
      [0, 0],
    );
  }
}
