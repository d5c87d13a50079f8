import { boundaryFacets, boundaryMesh, curve, locate, type Mesh, scale, totalMeasure, translate } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { formatNumber } from "@proj/study";
import { type Creases, creasesOf } from "./creases";
import { facetOf } from "./facet";
import { type Spindle, spindleOf } from "./spindle";
import { surfaceOf } from "./surface";

/** A gap narrower than this share of a triangle is taken for contact. */
const CONTACT = 1e-4;
/** Cells of a mesh whose facets show its shape well enough. */
const FINE = 1e5;

/**
 * The scatterer in its own coordinates, (x - centre) / radius. The solver sees only these, so its results depend neither
 * on where the body lies nor on the unit of length.
 */
export class Body {
  readonly mesh: Mesh;
  /** In metres: the mean of the boundary's vertices, and the radius of the sphere that has its area. */
  readonly centre: readonly number[];
  readonly radius: number;
  /** How far the body extends from its centre, in own coordinates. */
  readonly spindle: Spindle;
  private curved?: Mesh;
  private readonly creases = new Map<string, Creases>();

  /**
   * @param original the mesh in metres
   * @param frame that of a coarser mesh of the same body, to keep its coordinates
   */
  constructor(
    readonly original: Mesh,
    frame?: Pick<Body, "centre" | "radius">,
  ) {
    requireTetrahedra(original);
    const surface = boundaryMesh(original).mesh;
    const { vertices, vertexCount } = surface;
    const centre =
      frame?.centre ??
      [0, 1, 2].map((axis) => vertices.reduce((sum, x, i) => (i % 3 === axis ? sum + x : sum), 0) / vertexCount);
    this.centre = centre;
    this.radius = frame?.radius ?? Math.sqrt(totalMeasure(surface) / (4 * Math.PI));
    this.mesh = scale(
      translate(
        original,
        centre.map((x) => -x),
      ),
      1 / this.radius,
    );
    this.spindle = spindleOf(
      Array.from({ length: vertexCount }, (_, v) => this.own([...vertices.subarray(3 * v, 3 * v + 3)])),
    );
  }

  get isFine(): boolean {
    return this.mesh.cellCount >= FINE;
  }

  /** The own mesh, close enough to the true shape to judge it by: quadratic where that is known, unless it is fine. */
  get shaped(): Mesh {
    this.curved ??= curve(this.mesh, this.isFine ? 1 : 2);
    return this.curved;
  }

  /** Of the surface of these regions together, in own coordinates. */
  creasesOf(chosen: readonly boolean[]): Creases {
    const key = String(chosen);
    const creases = this.creases.get(key) ?? creasesOf(surfaceOf(this.shaped, chosen), Boolean(this.shaped.curved));
    this.creases.set(key, creases);
    return creases;
  }

  /** The own coordinates of a point in metres. */
  own(point: readonly number[]): number[] {
    return point.map((x, axis) => (x - this.centre[axis]) * (1 / this.radius));
  }

  /** A point in own coordinates, for a message. */
  describe(point: readonly number[]): string {
    const rounded = point.map((x, axis) => Math.round(1e4 * (x + this.centre[axis] / this.radius)) / 1e4);
    return `[${rounded.map((x) => formatNumber(x * this.radius, 4)).join(", ")}] m`;
  }

  /** The exterior equations take all that lies beyond the boundary to be the background. */
  requireNoOverlap(): void {
    const mesh = curve(this.mesh, 1);
    const { count, cell, localFacet } = boundaryFacets(mesh);
    const beyond = new Float64Array(3 * count);
    for (let f = 0; f < count; f++) {
      const { centre, normal, size } = facetOf(mesh, cell[f], localFacet[f]);
      for (let axis = 0; axis < 3; axis++) beyond[3 * f + axis] = centre[axis] + CONTACT * size * normal[axis];
    }
    const found = locate(mesh, beyond).cell;
    const f = found.findIndex((other) => other >= 0);
    if (f < 0) return;
    const [first, second] = [cell[f], found[f]].map((each) => mesh.regions[mesh.cellRegion[each]].name);
    const names = first === second ? `"${first}"` : `"${first}" and "${second}"`;
    throw new InputError(
      `Near ${this.describe([...beyond.subarray(3 * f, 3 * f + 3)])}, cells of ${names} overlap, or meet on a face without sharing its nodes.`,
      "Mesh the parts as one; in Gmsh, join them with BooleanFragments.",
      "mesh",
    );
  }
}

function requireTetrahedra({ dimension, spaceDimension }: Mesh): void {
  if (dimension === 3) return;
  throw new InputError(
    spaceDimension === 2
      ? "The mesh is plane, and cylinder problems cannot be solved."
      : "The mesh is a surface, but this method needs the field inside the body.",
    "Mesh the body's volume with tetrahedra; in Gmsh, define a Physical Volume and run gmsh -3.",
    "mesh",
  );
}
