import { addEntry, addMultiple, type IntegerVector } from "./integers";

/** One member of a basis of cochains, and its partner in the dual basis of chains. */
export interface BasisPair {
  readonly cochain: IntegerVector;
  readonly chain: IntegerVector;
}

export interface DiagonalEntry {
  readonly row: number;
  readonly column: number;
  readonly value: number;
}

/** Adds a multiple of one cochain to another, and keeps the chains dual to them. */
function shear(target: BasisPair, factor: number, source: BasisPair): void {
  addMultiple(target.cochain, factor, source.cochain);
  addMultiple(source.chain, -factor, target.chain);
}

/** Adds a multiple of one row to another, in a matrix stored both ways. With the two swapped, they are columns. */
function addLine(
  lines: IntegerVector[],
  across: IntegerVector[],
  target: number,
  factor: number,
  source: number,
): void {
  for (const [place, value] of lines[source]) {
    addEntry(lines[target], place, factor * value);
    addEntry(across[place], target, factor * value);
  }
}

/** The place of the smallest entry, and among equals of that whose line across is shortest, which spares fill. */
function smallest(line: IntegerVector, across: IntegerVector[]): number {
  let [best, least] = [-1, Infinity];
  for (const [place, value] of line) {
    const cost = Math.abs(value) - 1 / (1 + across[place].size);
    if (cost < least) [best, least] = [place, cost];
  }
  return best;
}

/**
 * Changes the bases of the domain and the range of a sparse integer matrix until it has at most one entry in each row
 * and column, and returns those. It is Smith's reduction, without ordering the entries by divisibility.
 */
export function diagonalize(
  rows: IntegerVector[],
  domain: readonly BasisPair[],
  range: readonly BasisPair[],
): DiagonalEntry[] {
  const columns = domain.map((): IntegerVector => new Map());
  rows.forEach((line, row) => {
    for (const [column, value] of line) columns[column].set(row, value);
  });

  /** Euclid's algorithm: each round clears the row and the column of the pivot, or leaves a smaller pivot. */
  function isolate(firstRow: number): DiagonalEntry {
    for (let row = firstRow; ; ) {
      const column = smallest(rows[row], columns);
      const value = rows[row].get(column) as number;
      for (const [other, entry] of [...columns[column]]) {
        const quotient = Math.trunc(entry / value);
        if (other === row || quotient === 0) continue;
        addLine(rows, columns, other, -quotient, row);
        shear(range[row], quotient, range[other]);
      }
      if (columns[column].size > 1) {
        row = smallest(columns[column], rows);
        continue;
      }
      for (const [other, entry] of [...rows[row]]) {
        if (other === column) continue;
        const quotient = Math.trunc(entry / value);
        addLine(columns, rows, other, -quotient, column);
        shear(domain[other], -quotient, domain[column]);
      }
      if (rows[row].size > 1) continue;
      rows[row].clear();
      columns[column].clear();
      return { row, column, value };
    }
  }

  const entries: DiagonalEntry[] = [];
  const shortestFirst = [...rows.keys()].sort((i, j) => rows[i].size - rows[j].size);
  for (const row of shortestFirst) while (rows[row].size > 0) entries.push(isolate(row));
  return entries;
}
