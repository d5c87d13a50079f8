import { InputError } from "@proj/runtime";
import { type Mesh, trustedMesh } from "../core/mesh";
import { movedShape } from "../curved/shape";

/** The mesh with every coordinate multiplied by `factor`. */
export function scale(mesh: Mesh, factor: number): Mesh {
  if (!(factor > 0 && factor < Infinity)) {
    throw new InputError(`A mesh cannot be scaled by ${factor}.`, "Give a positive, finite factor.");
  }
  return factor === 1 ? mesh : transformed(mesh, factor, [0, 0, 0]);
}

/** The mesh moved by `offset`. */
export function translate(mesh: Mesh, offset: readonly number[]): Mesh {
  if (offset.length !== mesh.spaceDimension || !offset.every(Number.isFinite)) {
    throw new InputError(`A mesh cannot be moved by [${offset}].`, `Give ${mesh.spaceDimension} finite numbers.`);
  }
  return transformed(mesh, 1, offset);
}

function transformed(mesh: Mesh, factor: number, offset: readonly number[]): Mesh {
  const { curved, shape, spaceDimension } = mesh;
  const move = (x: number, i: number): number => factor * x + offset[i % spaceDimension];
  return trustedMesh({
    ...mesh,
    vertices: mesh.vertices.map(move),
    curved: curved && { ...curved, nodes: curved.nodes.map(move) },
    shape: shape && movedShape(shape, factor, offset),
  });
}
