import { cellGradients, cellValues, lagrange } from "@proj/fem";
import { type Vectors, vectors } from "@proj/linalg";
import { writeVtu } from "@proj/mesh";
import type { Body } from "../body/body";
import type { Setting } from "../problem/setting";
import { totalField } from "./total-field";

/**
 * The total field at the centroid of each cell, where it is not smeared across interfaces, and the power absorbed
 * there in W/m^3. `conjugate` gives the amplitudes of exp(+j omega t).
 */
export function fieldFile(body: Body, setting: Setting, potentials: Vectors, conjugate: boolean): Uint8Array {
  const { mesh } = body;
  using space = lagrange(mesh);
  const centroids = cellValues(space, vectors(mesh.vertices, { lanes: 3 })).data;
  const sampled = { values: cellValues(space, potentials), gradients: cellGradients(space, potentials) };
  const { E, H } = totalField(body, setting, centroids, sampled);
  const part = ({ data }: Vectors, offset: number, sign: number): Float64Array =>
    centroids.map((_, i) => sign * data[6 * Math.floor(i / 3) + offset + (i % 3)]);
  const sign = conjugate ? -1 : 1;
  const squares = new Float64Array(mesh.cellCount);
  for (let i = 0; i < E.data.length; i++) squares[Math.floor(i / 6)] += E.data[i] ** 2;
  const conductivities = setting.permittivities.map(([, im]) => (im * setting.wavenumber) / setting.impedance);
  return writeVtu(body.original, {
    cellData: {
      E_re: part(E, 0, 1),
      E_im: part(E, 3, sign),
      H_re: part(H, 0, 1),
      H_im: part(H, 3, sign),
      E_abs: squares.map(Math.sqrt),
      loss: squares.map((square, cell) => (conductivities[mesh.cellRegion[cell]] * square) / 2),
    },
  });
}
