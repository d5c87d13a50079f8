import { counted, describeParameters } from "../results/summary";
import type { Study } from "./study";

interface Occurrence {
  readonly combination: number;
  readonly texts: Set<string>;
}

/** The warnings of a study. Those that differ only in their numbers are given for their first and their last point. */
export class SweepWarnings {
  private readonly kinds = new Map<string, { first: Occurrence; last: Occurrence; count: number }>();

  /** The combinations must come in order. */
  add(text: string, combination: number): void {
    const shape = text.replace(/(?<![\w"])-?\d[\d.,]*(e[-+]?\d+)?/g, "#");
    const fresh = { combination, texts: new Set<string>() };
    const kind = this.kinds.get(shape) ?? { first: fresh, last: fresh, count: 1 };
    if (kind.last.combination !== combination) Object.assign(kind, { last: fresh, count: kind.count + 1 });
    kind.last.texts.add(text);
    this.kinds.set(shape, kind);
  }

  list(study: Study): string[] {
    const at = ({ combination, texts }: Occurrence, others: number, likeness = ""): string[] => {
      const more = others > 0 ? `, and ${likeness}at ${counted(others, "more point")}` : "";
      return [...texts].map((text) => `With ${describeParameters(study.parametersOf(combination))}${more}: ${text}`);
    };
    return [...this.kinds.values()].flatMap(({ first, last, count }) => {
      if ([...first.texts].join() !== [...last.texts].join())
        return [...at(first, count - 2, "similarly "), ...at(last, 0)];
      return count === study.combinations ? [...first.texts] : at(first, count - 1);
    });
  }
}
