import { InputError } from "@proj/runtime";

/** Western first. They all write digits alike, and the Windows ones also the signs of units: µ and °. */
const CODE_PAGES = [
  ...[1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874].map((number) => `windows-${number}`),
  ...["shift_jis", "gbk", "euc-kr", "big5"],
];

/** UTF-16 shows in its byte-order mark, or in the zero half of a first character from ASCII. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}

function attempt(bytes: Uint8Array, encoding: string, fatal: boolean): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal }).decode(bytes);
  } catch {
    return undefined;
  }
}

function decoded(bytes: Uint8Array, expected: readonly string[]): string {
  const encoding = encodingOf(bytes);
  const unicode = attempt(bytes, encoding, encoding === "utf-8");
  if (unicode !== undefined) return unicode;
  // The bytes do not tell one code page from another, but a word that the text must hold does.
  const top = bytes.subarray(0, 2 ** 16);
  const fitting = CODE_PAGES.find((page) => expected.every((word) => attempt(top, page, false)?.includes(word)));
  const [asUnicode, asPage] = ["utf-8", fitting ?? CODE_PAGES[0]].map((each) =>
    new TextDecoder(each).decode(bytes).split("\n"),
  );
  // A file that two editors have touched is partly in UTF-8.
  return asUnicode.map((line, i) => (line.includes("\uFFFD") ? asPage[i] : line)).join("\n");
}

/**
 * A file in UTF-8, UTF-16 or a Windows code page, without a byte-order mark and with "\n" at the ends of its lines.
 * `expected` are words near its top.
 */
export function decodeText(contents: Uint8Array | string, name: string, expected: readonly string[] = []): string {
  const text = typeof contents === "string" ? contents : decoded(contents, expected);
  if (text.includes("\0")) {
    throw new InputError("This is not a text file.", "Save it as text in UTF-8, and a spreadsheet as CSV.", name);
  }
  // Ctrl-Z ends a file from DOS.
  return (text.endsWith("\x1a") ? text.slice(0, -1) : text)
    .replace(/^(\uFEFF|ï»¿)+/, "")
    .replace(/\r\r?\n|\r/g, "\n")
    .replace(/[\u00A0\u2009\u202F]/g, " ");
}
