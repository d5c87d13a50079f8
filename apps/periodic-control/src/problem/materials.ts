import { type Diffusivity, type RealCoefficient, requireTensor } from "@proj/fem";
import { byRegion, type Mesh, perCell } from "@proj/mesh";
import type { Problem } from "../schema";

export interface Material {
  readonly capacity: number;
  readonly diffusivity: number | number[][];
}

/** A material for each region. A list of diffusivities is the diagonal of a tensor. */
export function resolveMaterials(mesh: Mesh, written: Problem["materials"]): Material[] {
  const materials = Object.entries(written).map(([key, { capacity, diffusivity }]): [string, Material] => {
    if (typeof diffusivity === "number") return [key, { capacity, diffusivity }];
    const tensor = diffusivity.map((row, i) =>
      typeof row === "number" ? diffusivity.map((_, j) => (i === j ? row : 0)) : row,
    );
    requireTensor(tensor, mesh.dimension, `materials.${key}.diffusivity`);
    return [key, { capacity, diffusivity: tensor }];
  });
  return byRegion(mesh, Object.fromEntries(materials), { what: "material", where: "materials" });
}

/** One number if all regions agree, which lets the control problem decouple. */
function byCell(mesh: Mesh, values: number[]): RealCoefficient {
  return values.every((value) => value === values[0]) ? values[0] : perCell(mesh, values);
}

export function coefficientsOf(
  mesh: Mesh,
  materials: readonly Material[],
): { capacity: RealCoefficient; diffusivity: Diffusivity } {
  const capacity = byCell(
    mesh,
    materials.map((material) => material.capacity),
  );
  const values = materials.map((material) => material.diffusivity);
  if (values.every((value) => typeof value === "number")) return { capacity, diffusivity: byCell(mesh, values) };
  const axes = Array.from({ length: mesh.dimension }, (_, axis) => axis);
  const tensors = values.map((value) =>
    typeof value === "number" ? axes.map((i) => axes.map((j) => (i === j ? value : 0))) : value,
  );
  return { capacity, diffusivity: { tensors, ofCell: mesh.cellRegion } };
}
