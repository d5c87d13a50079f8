import type { Diffusion, PeriodicData } from "@proj/fem";
import type { Preconditioner, SparseMatrix, Vectors } from "@proj/linalg";
import type { Mesh } from "@proj/mesh";
import type { Progress } from "@proj/runtime";
import type { DomainConstants } from "../constants/constants";
import type { FluxReconstruction } from "../residual/flux";
import type { Response } from "./gains";

/** The inward flux that is given on some facets: with transfer, the coefficient times the ambient value. */
export interface BoundaryFlux {
  /** Indices into `boundaryFacets(mesh)`. The data lives on the list of these facets, with their corners in that order. */
  readonly facets: Int32Array;
  readonly data: PeriodicData;
}

/** A transfer coefficient alpha(t) on some facets. The problem's `diffusion` has a lower bound of it there. */
export interface TransferInTime {
  readonly facets: Int32Array;
  /** At least the greatest alpha over that lower bound, less 1. */
  readonly excess: number;
  /** The inward flux (the lower bound - alpha) field. */
  flux(field: Vectors): PeriodicData;
}

/** Bounds on the response to the part of the boundary values that the discrete state does not have. */
export interface UnrepresentedValues {
  readonly kept: Response;
  readonly tail: Response;
  /** Which cells to refine to reduce `kept`. */
  readonly indicators?: Float64Array;
}

/** capacity dy/dt - div(diffusivity grad y) = source, periodic in time. Fixed facets have the discrete state's values. */
export interface PeriodicProblem {
  readonly mesh: Mesh;
  readonly diffusion: Diffusion;
  readonly period: number;
  readonly source?: PeriodicData;
  readonly fluxes?: readonly BoundaryFlux[];
  readonly varyingTransfer?: readonly TransferInTime[];
  readonly boundaryDefect?: UnrepresentedValues;
  /** Pass them to use those of a coarser mesh of the same domain again. */
  readonly constants?: DomainConstants;
}

export interface BoundOptions {
  /**
   * The default equilibrates star by star. If the approximation is far from a Galerkin solution, it first solves
   * one problem on the vertices for what is missing.
   */
  readonly flux?: FluxReconstruction;
  /** For that solve, given its positive definite matrix. The default is a sparse factorisation. */
  readonly preconditioner?: (matrix: SparseMatrix) => Preconditioner;
  readonly progress?: Progress;
}

/** What a bracket's width is due to. The parts add up to about the width, and say what to refine. */
export interface WidthParts {
  readonly mesh: number;
  readonly truncation: number;
  /** The error of integrating the data. */
  readonly data: number;
}
