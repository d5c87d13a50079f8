// What a report is made of. All of it is plain data that JSON holds, and all its strings are shown as text.
import type { Scene } from "./fields/scene";

/** A number that answers the problem. */
export interface Answer {
  readonly label: string;
  /** null if it is infinite or unknown. */
  readonly value: number | null;
  readonly unit?: string;
  /** Bounds on the true value. They are rounded outward, so that what is shown is a bound too. */
  readonly lower?: number | null;
  readonly upper?: number | null;
  readonly note?: string;
  /** Significant digits; 5 by default. */
  readonly digits?: number;
  /** Over several runs, the answers of one group share a chart of this title. They must have one unit. */
  readonly group?: string;
}

export interface Answers {
  readonly kind: "answers";
  readonly answers: readonly Answer[];
}

export interface Notes {
  readonly kind: "notes";
  readonly tone: "remark" | "warning" | "failure";
  readonly lines: readonly string[];
}

export interface Table {
  readonly kind: "table";
  readonly title: string;
  readonly caption?: string;
  /** Without these, each row is a label and its value. */
  readonly columns?: readonly string[];
  readonly rows: readonly (readonly (string | number | null)[])[];
  /** Closed until the reader opens it. */
  readonly folded?: boolean;
}

/** Preformatted text, closed until the reader opens it. */
export interface Listing {
  readonly kind: "listing";
  readonly title: string;
  readonly text: string;
}

export interface Axis {
  readonly label: string;
  /** An SI unit gets the prefix that suits the values. "dB..." is cut off far below the greatest value. */
  readonly unit?: string;
  readonly scale?: "linear" | "log";
}

/** Why a point is not to be trusted like the others. */
export type Mark = "interpolated" | "not converged";

export interface Series {
  readonly name: string;
  readonly x: readonly (number | string)[];
  /** null leaves a gap. */
  readonly y: readonly (number | null)[];
  /** A band around the line. */
  readonly lower?: readonly (number | null)[];
  readonly upper?: readonly (number | null)[];
  readonly marks?: readonly (Mark | null)[];
  /** A dashed line, in the colour of the series before it. */
  readonly dashed?: boolean;
}

export interface Chart {
  readonly kind: "chart";
  /** "polar" takes x in degrees. "bars" lie flat if x is text. The default is "lines". */
  readonly style?: "lines" | "polar" | "bars";
  readonly title: string;
  readonly caption?: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

/** Alternatives, of which the reader sees one at a time. */
export interface Choice {
  readonly kind: "choice";
  readonly label: string;
  readonly options: readonly { readonly name: string; readonly blocks: readonly Block[] }[];
}

/** Small tables above each other, which leave room for a figure beside them. */
export interface Stack {
  readonly kind: "stack";
  readonly tables: readonly Table[];
}

export type Block = Answers | Notes | Table | Stack | Listing | Chart | Scene | Choice;

/** A section shows its `blocks`, after those of the chosen run. One that is empty is left out. */
export interface Section {
  readonly title: string;
  /** Beside the report's `runs`. */
  readonly byRun?: readonly (readonly Block[])[];
  readonly blocks?: readonly Block[];
}

export interface Report {
  readonly title: string;
  readonly subtitle?: string;
  /** The names of the runs to choose from. */
  readonly runs?: readonly string[];
  /** The index of the run that the page opens with. The default is 0. */
  readonly first?: number;
  readonly sections: readonly Section[];
}

export const notes = (tone: Notes["tone"], ...lines: string[]): Notes => ({ kind: "notes", tone, lines });
