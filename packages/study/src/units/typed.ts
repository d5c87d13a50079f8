// Numbers as people type them.
import { InputError } from "@proj/runtime";

/** "1,234" or "3.600": its sign could mark decimals or thousands. */
export const MAY_BE_THOUSANDS: RegExp = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Full-width forms, and the dashes that word processors put for a minus sign, as ASCII. */
export function plainSigns(text: string): string {
  return text.replace(/[\uFF01-\uFF5E]/g, (sign) => sign.normalize("NFKC")).replace(/[−–‒\u0096]/g, "-");
}

/** Writes the decimal commas of a quantity as points. Commas among a function's arguments are left alone. */
export function withDecimalPoints(text: string): string {
  if (/\p{L}\s*\(.*,/u.test(text)) return text;
  return text.replace(/[\d.]+(,[\d.]+)+/g, (number) => {
    const plain = number.replace(",", ".");
    if (!/^\d+,\d+$/.test(number)) {
      const remedy = "Write a number without separators of thousands, and a list as [1, 2, 3].";
      throw new InputError(`"${number}" has more than one comma or point.`, remedy);
    }
    if (!MAY_BE_THOUSANDS.test(number)) return plain;
    const remedy = `Write ${plain} or ${number.replace(",", "")}.`;
    throw new InputError(`The comma in "${number}" may mark decimals or thousands.`, remedy);
  });
}
