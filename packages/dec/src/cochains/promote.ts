import { type Field, type Vectors, zeros } from "@proj/linalg";

/** The same vectors, made complex if they are to meet something complex. */
export function promoted(x: Vectors, other: Field): Vectors {
  if (x.field === "complex" || other === "real") return x;
  const z = zeros({ ...x, field: "complex" });
  for (let row = 0; row < x.rows; row++) {
    for (let lane = 0; lane < x.lanes; lane++) z.data[2 * row * x.lanes + lane] = x.data[row * x.lanes + lane];
  }
  return z;
}
