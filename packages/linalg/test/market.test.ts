import { readMatrixMarket, readMatrixMarketVectors, writeMatrixMarket } from "@proj/linalg";
import { expect, test } from "vitest";
import { fromList, randomSparse, randomVectors, tableOfMatrix } from "./support";

const file = (header, ...lines) => `%%MatrixMarket matrix ${header}\n${lines.join("\n")}\n`;
const parts = (text, part = 0) => tableOfMatrix(readMatrixMarket(text)).map((row) => row.map((z) => z[part] + 0));

// biome-ignore format: a line for each file
test.each([
  [file("coordinate real general", "2 3 3", "1 3 1.5", "2 1 -2", "1 3 1"), [[0, 0, 2.5], [-2, 0, 0]]],
  [file("coordinate integer symmetric", "2 2 2", "2 1 7", "2 2 3"), [[0, 7], [7, 3]]],
  [file("coordinate real symmetric", "2 2 1", "1 2 7"), [[0, 7], [7, 0]]],
  [file("coordinate real skew-symmetric", "2 2 1", "2 1 7"), [[0, -7], [7, 0]]],
  [file("coordinate pattern symmetric", "2 2 2", "1 1", "2 1"), [[1, 1], [1, 0]]],
  [file("array real general", "2 3", 1, 2, 3, 4, 5, 6), [[1, 3, 5], [2, 4, 6]]],
  [file("array real symmetric", "3 3", 1, 2, 3, 4, 5, 6), [[1, 2, 3], [2, 4, 5], [3, 5, 6]]],
  [file("array real skew-symmetric", "3 3", 1, 2, 3), [[0, -1, -2], [1, 0, -3], [2, 3, 0]]],
  [file("Coordinate REAL General", "% note", "", " 1\t3  3", "1 1 1D+2", "1 2 +.5e1", "1 3 1.0-100"), [[100, 5, 1e-100]]],
])("reads %j, whatever its line ends", (text, expected) => {
  for (const end of ["\n", "\r\n", "\r"]) expect(parts(text.replaceAll("\n", end))).toEqual(expected);
  expect(parts(`\uFEFF${text.trimEnd()}`)).toEqual(expected);
});

test("the mirror image of a Hermitian entry is its conjugate", () => {
  const text = file("coordinate complex hermitian", "2 2 2", "1 1 4 0", "2 1 1 2");
  expect([parts(text).flat(), parts(text, 1).flat()]).toEqual([
    [4, 1, 1, 0],
    [0, -2, 2, 0],
  ]);
});

test.each([
  ["1 1 1\n", /not a Matrix Market file/],
  [file("coordinate real general", "2 2 2", "1 1 1"), /cut short: it has 1 of 2/],
  [file("coordinate real general", "2 2 1", "1 1 1", "2 2 1"), /more than the 1 entries/],
  [file("coordinate real general", "2 2 1", "0 1 1"), /a\.mtx:3.*a row from 1 to 2/s],
  [file("coordinate real general", "2 2 1", "1 1 NaN"), /a finite number/],
  [file("coordinate real general", "2 2 1", "1 1 1,5"), /a finite number/],
  [file("coordinate real general", "2 2 1", "1 1 1 2"), /the end of the line/],
  [file("coordinate real symmetric", "2 2 2", "1 2 1", "2 1 1"), /both sides/],
  [file("coordinate real symmetric", "2 3 0"), /not square/],
  [file("coordinate real general", "2 2 2", "1 1 1.234567890123", "2 2 1.2").trimEnd(), /its last number/],
  [Uint8Array.of(0x1f, 0x8b, 8), /compressed/],
])("refuses %j", (text, message) => expect(() => readMatrixMarket(text, { name: "a.mtx" })).toThrow(message));

test.each(["real", "complex"])("what is written comes back bit for bit: %s", (field) => {
  const A = randomSparse(9, 7, field === "complex", 3);
  expect(tableOfMatrix(readMatrixMarket(writeMatrixMarket(A)))).toEqual(tableOfMatrix(A));
  const x = randomVectors({ rows: 5, lanes: 3, field });
  expect(readMatrixMarketVectors(writeMatrixMarket(x))).toEqual(x);
});

test("a symmetry is written as the lower triangle, and only if it holds", () => {
  // biome-ignore format: entries
  const A = fromList(2, 2, [[0, 0, 2], [0, 1, -0.5], [1, 0, -0.5]]);
  const text = new TextDecoder().decode(writeMatrixMarket(A, { symmetry: "symmetric" }));
  expect(text).toBe(file("coordinate real symmetric", "2 2 2", "1 1 2", "2 1 -0.5"));
  expect(() => writeMatrixMarket(A, { symmetry: "skew-symmetric" })).toThrow(/not exactly/);
  expect(() => writeMatrixMarket(fromList(1, 1, [[0, 0, Infinity]]))).toThrow(/not finite/);
});
