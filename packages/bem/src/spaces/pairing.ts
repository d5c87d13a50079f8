import { product, type SparseMatrix, transpose } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { gram } from "../surface/gram";
import { requireOneSurface, type SpacePair } from "../surface/spaces";
import { type FunctionSpace, parentOf, Subspace } from "./function-space";

/** Two spaces as finite element spaces on the same triangles, and the maps into those where they are needed. */
export interface Embedded extends SpacePair {
  readonly intoTest?: SparseMatrix;
  readonly intoTrial?: SparseMatrix;
}

export function embed(test: FunctionSpace, trial: FunctionSpace, scope: Scope): Embedded {
  const beside = (space: FunctionSpace, other: FunctionSpace): FunctionSpace => {
    const lifted = other instanceof Subspace ? other.lift(space) : undefined;
    return lifted ? scope.own(lifted) : space;
  };
  const both = [beside(test, trial), beside(trial, test)];
  const [intoTest, intoTrial] = both.map((space) => (space instanceof Subspace ? space.embedding : undefined));
  const pair = { test: parentOf(both[0]), trial: parentOf(both[1]) };
  requireOneSurface(pair);
  return { ...pair, intoTest, intoTrial };
}

/** The integrals of each test function times each trial function. */
export function pairing(test: FunctionSpace, trial: FunctionSpace): SparseMatrix {
  using scope = new Scope();
  const { intoTest, intoTrial, ...pair } = embed(test, trial, scope);
  let matrix = gram(pair);
  if (intoTrial) matrix = product(scope.own(matrix), intoTrial);
  return intoTest ? product(scope.own(transpose(intoTest)), scope.own(matrix)) : matrix;
}
