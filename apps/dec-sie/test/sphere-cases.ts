// Unit spheres on the meshes B(8), B(12) and B(16), with the errors in percent and the iterations of the first pass that
// an independent prototype of this method had. The tests and the validation both hold the solver to these.
import type { Layer } from "@proj/analytic";
import type { Complex } from "@proj/linalg";

export const MESHES = [8, 12, 16] as const;
export const MEASURES = ["F", "RCS", "Qsca", "Qabs", "E", "direct", "multigrid"] as const;
export type Measure = (typeof MEASURES)[number];

export interface Ball {
  readonly k: number;
  readonly layers: readonly (Layer & { readonly permittivity: Complex })[];
}

export interface SphereCase extends Ball {
  readonly name: string;
  /** Three figures are for all meshes, and two for the first and the last. */
  readonly figures: Readonly<Record<Measure, readonly number[]>>;
}

/** Layers of equal thickness; the figures of each measure as "a/b/c", or "-" for none. */
function row(name: string, k: number, permittivities: Complex[], figures: string): SphereCase {
  const [F, RCS, Qsca, Qabs, E, direct, multigrid] = figures
    .split(/ +/)
    .map((text) => (text === "-" ? [] : text.split("/").map(Number)));
  const layers = permittivities.map((permittivity, l) => ({ radius: (l + 1) / permittivities.length, permittivity }));
  return { name, k, layers, figures: { F, RCS, Qsca, Qabs, E, direct, multigrid } };
}

// biome-ignore format: a table
export const CASES: readonly SphereCase[] = [
  //                                                      F               RCS       Qsca        Qabs         E          direct    multigrid
  row("Rayleigh",           1e-8,    [[2.25, 0]],        "1.8/0.80/0.45   3.5/0.90  -3.5/-0.90  -            0.21/0.05  9/9/9     14/14/14"),
  row("dielectric",         1,       [[2.25, 0]],        "1.9/0.85/0.48   4.1/1.05  -3.6/-0.93  -            2.2/1.1    20/19/19  26/27/27"),
  row("dielectric, k = 2",  2,       [[2.25, 0]],        "6.7/3.1/1.75    -         -6.4/-1.7   -            7.4/2.8    28/28/28  50/52/53"),
  row("dielectric, k = pi", Math.PI, [[2.25, 0]],        "17/8.3/4.8      -         -0.9/0.0    -            19/6.3     37/38/38  104/108/110"),
  row("interior resonance", Math.PI, [[1.5, 0]],         "9.3/4.4/2.6     8.9/2.4   -8.5/-2.3   -            7.2/2.5    35/36/35  73/75/77"),
  row("lossy",              1,       [[2.25, 1]],        "1.7/0.78/0.44   3.7/0.95  -3.2/-0.83  -1.8/-0.46   3.0/1.5    19/19/19  26/27/27"),
  row("layered",            1,   [[6, 0.5], [2.25, 0]],  "2.3/1.0/0.57    4.8/1.2   -4.3/-1.1   -1.1/-0.18   7.4/3.9    20/20/20  29/28/27"),
  row("high contrast",      0.3,     [[45, 0]],          "2.2/0.98/0.56   4.4/1.1   -4.0/-1.0   -            8.2/4.0    17/17/17  23/25/24"),
  row("past its resonance", 0.55,    [[45, 0]],          "7.9/3.4/1.9     -         3.6/0.52    -            15/4.7     33/32/32  44/47/47"),
  row("plasmonic",          0.5,     [[-4, 0.3]],        "2.5/1.15/0.65   4.8/1.3   -4.6/-1.2   -2.9/-0.77   2.7/1.2    18/18/18  31/32/33"),
  row("at its plasmon",     0.5,     [[-2, 0.3]],        "0.86/0.38/0.21  -         -1.5/-0.33  -0.42/-0.10  4.6/2.0    25/26/26  42/44/45"),
  row("skin depth 14",      1e-4,    [[1, 1e6]],         "1.8/0.79/0.45   -         -3.5/-0.89  -0.24/-0.03  14/7.2     6/5/5     16/16/16"),
  row("skin depth 1.4",     1e-2,    [[1, 1e4]],         "1.8/0.79/0.45   -         -3.5/-0.89  -0.14/-0.01  14/7.3     10/10/10  19/20/20"),
  row("skin depth 0.47",    3e-3,    [[1, 1e6]],         "1.9/0.86/0.49   3.6/0.93  -3.4/-0.88  4.9/1.3      19/9.6     11/11/10  24/28/28"),
  row("skin depth 0.14",    1e-2,    [[1, 1e6]],         "6.6/3.2/1.8     -         -1.9/-0.60  108/32       96/46      22/23/24  61/66/69"),
];

export function caseNamed(name: string): SphereCase {
  return CASES.filter((each) => each.name === name)[0];
}

/** The factor by which the error of F must fall from B(8) to B(16). */
export const LEAST_GAIN = 3.3;

/** The most that a measure may be on the mesh of this index. Infinite where the prototype gave no figure. */
export function limitOf(sphere: SphereCase, measure: Measure, mesh: number): number {
  const figures = sphere.figures[measure];
  const figure = Math.abs(figures[figures.length === 2 ? mesh / 2 : mesh] ?? Infinity);
  if (measure === "direct") return 1.3 * figure;
  if (measure === "multigrid") return 2 * figure;
  // The smallest errors of the efficiencies are accidents of sign.
  return Math.max(1.5 * figure, measure === "Qsca" || measure === "Qabs" ? limitOf(sphere, "F", mesh) : 0);
}

/** A sentence for each measure that is beyond its limit. */
export function excesses(sphere: SphereCase, mesh: number, measured: Partial<Record<Measure, number>>): string[] {
  return MEASURES.flatMap((measure) => {
    const [value = 0, limit] = [measured[measure], limitOf(sphere, measure, mesh)];
    if (Math.abs(value) <= limit) return [];
    return [`${sphere.name}, B(${MESHES[mesh]}): ${measure} is ${value.toPrecision(3)}, above ${limit.toPrecision(3)}`];
  });
}
