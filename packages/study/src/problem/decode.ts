import { InputError } from "@proj/runtime";

/** UTF-16 shows in its byte-order mark, or in the zero half of a first character from ASCII. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}

/** Without a byte-order mark, and with "\n" at the ends of its lines. */
function plainText(contents: Uint8Array | string, encoding?: string): string {
  const decoded =
    typeof contents === "string" ? contents : new TextDecoder(encoding ?? encodingOf(contents)).decode(contents);
  return decoded
    .replace(/^\uFEFF+/, "")
    .replace(/\r\n?/g, "\n")
    .replace(/[\u00A0\u2009\u202F]/g, " ");
}

/** A code page leaves the numbers as they are, and the Western one has the signs that units need. */
export function decodeTable(contents: Uint8Array | string, name: string): string {
  const text = plainText(contents);
  if (text.includes("\0")) throw new InputError("This is not a text file.", "Save the table as CSV, in UTF-8.", name);
  return text.includes("\uFFFD") ? plainText(contents, "windows-1252") : text;
}

/** The text of a problem file in UTF-8 or UTF-16. */
export function decodeText(contents: Uint8Array | string, name: string): string {
  const text = plainText(contents);
  if (text.includes("\0")) {
    throw new InputError(
      "This is not a text file in UTF-8 or UTF-16.",
      "Give a YAML or JSON file, saved as UTF-8.",
      name,
    );
  }
  // A legacy code page cannot be told from its bytes, but it does no harm in a comment.
  const line = text.split("\n").findIndex((each) => each.replace(/(^|\s)#.*/, "").includes("\uFFFD"));
  if (line >= 0) {
    throw new InputError("This line has bytes that are not UTF-8.", "Save the file as UTF-8.", `${name}:${line + 1}`);
  }
  return text;
}
