import type { Views } from "./definition";
import { type Row, understood } from "./understood";

export interface SavedViews extends Views {
  readonly understood: readonly Row[];
  /** Why there is nothing else. */
  readonly failure?: string;
}

/** A picture that cannot be made, for want of memory say, must not cost the run its answer. */
export function saveViews(output: { views?(): Views }, problem: object): SavedViews {
  try {
    return { ...output.views?.(), understood: understood(problem) };
  } catch (error) {
    return { understood: understood(problem), failure: error instanceof Error ? error.message : `${error}` };
  }
}
