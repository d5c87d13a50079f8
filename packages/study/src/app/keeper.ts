import { InputError } from "@proj/runtime";

/** What making a value did besides. It counts again for each point that uses the value. */
export interface Effects {
  readonly warnings: Set<string>;
  /** The paths of the files that were read, as the problem writes them. */
  readonly inputs: Set<string>;
}

export const noEffects = (): Effects => ({ warnings: new Set(), inputs: new Set() });

interface Kept {
  readonly key: readonly unknown[];
  readonly effects: Effects;
  readonly value?: object;
  /** Bad input is bad for the next point too. */
  readonly refusal?: InputError;
}

/** Values that live from one point to the next, one for each name. */
export class Keeper {
  private readonly kept = new Map<string, Kept>();

  /** `make` records its effects in the argument. Whether it runs or not, they are added to `into`. */
  keep<T extends object>(name: string, key: unknown, into: Effects, make: (effects: Effects) => T): T {
    const parts = Array.isArray(key) ? [...key] : [key];
    let kept = this.kept.get(name);
    if (kept?.key.length !== parts.length || !kept.key.every((part, i) => Object.is(part, parts[i]))) {
      this.release(name);
      const effects = noEffects();
      try {
        kept = { key: parts, effects, value: make(effects) };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        kept = { key: parts, effects, refusal: error };
      }
      this.kept.set(name, kept);
    }
    if (kept.refusal) throw kept.refusal;
    for (const warning of kept.effects.warnings) into.warnings.add(warning);
    for (const path of kept.effects.inputs) into.inputs.add(path);
    return kept.value as T;
  }

  /** Releases the values, the latest first. */
  dispose(): void {
    for (const [name, { value }] of [...this.kept].reverse()) if (value) this.release(name);
  }

  private release(name: string): void {
    const value: { dispose?: () => void } | undefined = this.kept.get(name)?.value;
    this.kept.delete(name);
    value?.dispose?.();
  }
}
