import { InputError } from "@proj/runtime";
import { type Dimension, type Mesh, trustedMesh } from "../core/mesh";
import { ellipsoids, levelSurface, type Point, type Surface } from "../curved/shape";
import { disk, sphere } from "./ball";
import { piecesOf, requireLengths } from "./parts";
import { sweep } from "./sweep";

export interface CylinderOptions {
  readonly radius: number;
  readonly height: number;
  /** About the length of an edge. */
  readonly size: number;
}

export interface TorusOptions {
  /** From the axis to the middle of the tube. */
  readonly majorRadius: number;
  /** That of the tube. */
  readonly minorRadius: number;
  readonly size: number;
}

export interface EllipsoidOptions {
  /** Along x, y and z. Two give an ellipse. */
  readonly semiAxes: readonly number[];
  /** About the length of an edge along the longest axis. The cells are squeezed with the body. */
  readonly size: number;
}

export interface LensOptions {
  /** That of the rim. */
  readonly radius: number;
  /** On the axis. */
  readonly thickness: number;
  /** Of the top face, and then of the bottom one, which is flat if there is no second. Negative for a concave face. */
  readonly curvatureRadii: readonly number[];
  readonly size: number;
}

/** A torus of fewer segments is too far from its shape to be curved onto it. */
const LEAST_SEGMENTS = 8;

/** About the z axis, centred at the origin, with the boundaries `side`, `bottom` and `top`. */
export function cylinder({ radius, height, size }: CylinderOptions): Mesh {
  requireLengths({ radius, height, size });
  return lens({ radius, thickness: height, curvatureRadii: [Infinity], size });
}

/** A `cylinder` whose ends are parts of spheres. They cross the axis at plus and minus half the thickness. */
export function lens({ radius, thickness, curvatureRadii, size }: LensOptions): Mesh {
  requireLengths({ radius, thickness, size });
  if (![1, 2].includes(curvatureRadii.length) || !curvatureRadii.every((r) => Math.abs(r) > radius)) {
    throw new InputError(
      `The faces of a lens of radius ${radius} cannot have the radii of curvature [${curvatureRadii.join(", ")}].`,
      "Give one or two, each larger in magnitude than the radius.",
    );
  }
  const [top, bottom = Infinity] = curvatureRadii;
  const sag = (r: number, squared: number): number => squared / (r * (1 + Math.sqrt(1 - squared / r ** 2)));
  const atRim = thickness - sag(top, radius ** 2) - sag(bottom, radius ** 2);
  if (!(atRim > 1e-6 * thickness)) {
    throw new InputError(
      "The faces of the lens meet before they reach its rim.",
      `Give a thickness above ${(thickness - atRim).toPrecision(4)}, or a smaller radius.`,
    );
  }
  const face = (r: number, sign: number): Surface[] =>
    Number.isFinite(r) ? [levelSurface(ellipsoids([0, 0, sign * (thickness / 2 - r)], [1, 1, 1]), Math.abs(r))] : [];
  const section = disk({ radii: [radius], size });
  return sweep(trustedMesh({ ...section, boundaries: [{ ...section.boundaries[0], name: "side" }] }), {
    layers: piecesOf(Math.max(thickness, atRim), size),
    place: (x, y, t) => [
      x,
      y,
      (t - 0.5) * thickness - t * sag(top, x * x + y * y) + (1 - t) * sag(bottom, x * x + y * y),
    ],
    ends: ["bottom", "top"],
    shape: { surfaces: [levelSurface(ellipsoids([0, 0], [1, 1]), radius), ...face(top, 1), ...face(bottom, -1)] },
  });
}

/** A solid ring about the z axis, centred at the origin, with the boundary `outer`. */
export function torus({ majorRadius: major, minorRadius: minor, size }: TorusOptions): Mesh {
  requireLengths({ "major radius": major, "minor radius": minor, size });
  if (!(minor < major)) {
    throw new InputError(
      `A torus with the major radius ${major} and the minor radius ${minor} has no hole.`,
      "Make the minor radius the smaller one.",
    );
  }
  const project = (p: Point): void => {
    const fromAxis = Math.sqrt(p[0] ** 2 + p[1] ** 2);
    const factor = minor / Math.sqrt((fromAxis - major) ** 2 + p[2] ** 2);
    const widening = (major + factor * (fromAxis - major)) / fromAxis;
    p[0] *= widening;
    p[1] *= widening;
    p[2] *= factor;
  };
  // A segment must not sag by more than a small part of the tube's radius.
  const longest = Math.min(size, Math.sqrt(major * minor));
  return sweep(disk({ radii: [minor], size }), {
    layers: Math.max(LEAST_SEGMENTS, piecesOf(2 * Math.PI * major, longest)),
    place: (x, z, t) => [(major + x) * Math.cos(2 * Math.PI * t), (major + x) * Math.sin(2 * Math.PI * t), z],
    shape: { surfaces: [{ project }] },
  });
}

/** A stretched `sphere` or `disk`, centred at the origin, with the boundary `outer`. */
export function ellipsoid({ semiAxes, size }: EllipsoidOptions): Mesh {
  if (![2, 3].includes(semiAxes.length)) {
    throw new InputError(`There are ${semiAxes.length} semi-axes.`, "Give three, or two for an ellipse.");
  }
  for (const length of semiAxes) requireLengths({ "semi-axis": length, size });
  const dimension = semiAxes.length as Dimension;
  const ball = (dimension === 3 ? sphere : disk)({ radii: [1], size: size / Math.max(...semiAxes) });
  const layers = ellipsoids([0, 0, 0], semiAxes);
  return trustedMesh({
    ...ball,
    vertices: ball.vertices.map((x, i) => x * semiAxes[i % dimension]),
    regions: undefined,
    shape: { surfaces: [levelSurface(layers, 1)], layers },
  });
}
