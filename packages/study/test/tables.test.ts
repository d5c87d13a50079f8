import { describe, expect, test } from "vitest";
import { readTable } from "../src/index";
import { randomNumbers } from "./sampling";

describe("table files", () => {
  const read = (contents, options?) => readTable(contents, "a.csv", { time: "time", value: "any" }, options);

  test.each([
    "0,1500\n3600,-2.5e3",
    "\uFEFFtime (h), power (kW)\r\n0, 1.5\r\n\r\n1, −2.5\r\n",
    'Load, as measured (twice)\n;;\n;"time [min]";"P [kW]";\n;0;1,5;\n;60;-2,5;',
    "# t/h  q/(kW/m^2)\n  0   1,5\n  1  -2,5 # the end",
    "elapsed time (h) heat load (kW)\n0 1.5\n1 -2.5",
    "time\tload\nh\tkW\n0\t1.5\n1\t\t-2.5",
    'time_ms,power_MW\n"0","0,0015"\n36D5,"-0,0025"',
    "time（h）,power（kW）\n０,1.5\n1,-2.5",
    "time-h,power_kw\n0,1.5\n1,-2.5",
    "time,power\nhours,kW\n0,1.5\n1,-2.5",
    "time,power\nh,kW\nInstant,Average\n0,1.5\n1,-2.5",
    "# time (h), power (kW)\n# measured by AB\n# rig 2\n0,1.5\n1,-2.5",
    "Rig 2 export\n# time (h), power (kW)\n0,1.5\n1,-2.5",
    "time\tI(L1)\n0\t1500\n3600\t-2500",
    "t,p\n2030-01-01 00:00:00 +0100,1500\n2030-01-01 02:00:00 +0200,-2500",
    "hours,load in kW/m^2\n0,1.5\n1,-2.5",
    "2030 load profile\nInterval,60\nt (h),P (kW)\n0,1.5\n1,-2.5",
    "POWER (KW),TIME (H)\n1.5,0\n-2.5,1",
    "t (h),,P (kW)\n0,,1.5\n1,,-2.5",
    "0 h, 1.5 kW\n60 min, -2500 W",
    "sep=;\r0;1.500,0\r3.600;–2.500\r\x1a",
    '0,"1,500.0"\n3600,-2500',
    "0;1 500\n3'600;-2\u202f500",
    "| t (h) | P (kW) |\n|---|---|\n| 0 | 1.5 |\n| 1 | -2.5 |",
    "time (hh:mm),P (kW)\n00:00,1.5\n01:00,-2.5",
    "time (mm:ss),P (kW)\n00:00,1.5\n60:00,-2.5",
    "Exported 2030-01-02 10:00\ntimestamp (UTC),P [kW]\n2030-01-01T00:00:00Z,1.5\n2030-01-01T01:00:00Z,-2.5",
    "Datum;Uhrzeit;Leistung [kW]\n01.02.2030;00:00:00,0;1,5\n01.02.2030;01:00:00,0;-2,5",
    'Date,Time,P (kW)\n"1/2/30","12:00 AM","1.5"\n"1/2/30","1:00 AM","-2.5"',
    "date time power_kW\n2030/03/31 00:00 1.5\n2030/03/31 01:00 -2.5",
    "2030-03-31 00:00+01:00\t1500\n2030-03-31 02:00+02:00\t-2500",
    "Mar 31, 2030 00:00,1500\n31-Mar-2030 01:00,-2500",
    Buffer.from("\uFEFFt (h)\tP (kW)\r\n0\t1,5\r\n1\t-2,5\r\n", "utf16le"),
    Uint8Array.from("t (s),T (°C)\n0,1500\n3600,-2500", (letter) => letter.charCodeAt(0)),
  ])("form %# is read", (contents) => {
    const { columns, warnings } = read(contents);
    expect([...columns.time, ...columns.value, ...warnings]).toEqual([0, 3600, 1500, -2500]);
  });

  test.each([
    ["t,v\n0,1\n1,2,5", /^a.csv:3: .*3 cells.*decimal points/],
    ["0;1\n1;1,250", /^a.csv:2: .*decimals or thousands/],
    ["0;1,5\n1;1.250", /^a.csv:1: .*a comma, but/],
    ["0,1\n\n1,\n2,3", /^a.csv:3: The value is missing/],
    ["0;1\n3.600;2", /^a.csv:2: .*decimals or thousands/],
    ["0;1,5\n3.600;2", /^a.csv:1: .*a comma, but/],
    ["0,1\n#DIV/0!,2\n2,3", /^a.csv:2: .*not a number/],
    ["0,1\n1,NaN", /^a.csv:2: .*not finite/],
    ["01/02/2030,1\n02/02/2030,2", /^a.csv:2: .*day or the month.*dates: day-first/],
    ["2030-02-28,1\n2030-02-30,2", /^a.csv:2: .*not a date/],
    ["00:00,1\n60,2", /^a.csv:2: .*no date or clock/],
    ["0,00:10\n1,00:20", /^a.csv:1: The value is a date/],
    ["0,\n1,2\n2,3", /^a.csv:1: The value is missing/],
    ["0,1\nNaN,NaN\n2,3\n3,4", /^a.csv:2: .*not finite/],
    ["t,v\nNaN,1\n1,2", /^a.csv:2: .*neither/],
    ["t v\nNaN 1\n1 2", /^a.csv:2: .*neither/],
    ["t,v\nabout 0,1\n1,2", /^a.csv:2: .*neither/],
    ["0,1 kW\n1,2", /^a.csv:2: .*no unit/],
    ["t,a,b\n0,1,2", /^a.csv:2: .*column: power.*"t", "a" and "b"/],
    ["O,1\n1,2", /^a.csv:1: .*neither/],
    ["t (m),v\n0,1", /^a.csv:1: .*length/],
    ["t,v (mw)\n0,1", /^a.csv:1: .*[mM]W/],
    ["t,T (°F)\n0,1", /^a.csv:1: .*°F/],
    ["t,v", /^a.csv: No line/],
  ])("%j is refused", (text, message) => expect(() => read(text)).toThrow(message));

  test("a doubtful unit is warned of", () => {
    const { columns, warnings } = read("t,load_min\n0,1");
    expect([columns.value[0], warnings]).toEqual([1, [expect.stringContaining('"min"')]]);
  });

  test.each([
    ["23:30,1\n00:30,2", {}, 3600],
    ["31/12/2029 23:30,1\n01/01/2030 00:30,2", {}, 3600],
    ["01/02/2030 08:00,1\n02/02/2030 08:00,2", { dates: "day-first" }, 86400],
    ["01/02/2030 08:00,1\n02/02/2030 08:00,2", { dates: "month-first" }, 31 * 86400],
    ["t (mm/dd/yyyy),v\n02/28/2028 08:00,1\n03/01/2028 08:00,2", {}, 2 * 86400],
  ])("%j is counted from its first row, and says so", (text, options, seconds) => {
    const { columns, warnings } = read(text, options);
    expect([...columns.time, ...warnings]).toEqual([0, seconds, expect.stringMatching(/counted from this row/)]);
  });

  const LOG = "id,Date,Time,T (°C),Power (kW),note\ns1,2030-01-01,00:00,,1.5,\ns1,2030-01-01,01:00,20,-2.5,door open";
  test.each([
    [LOG, "power"],
    [LOG, "Power (kW)"],
    [LOG.replaceAll(",", "\t"), "Power"],
    [LOG.replaceAll(",", ";").replaceAll(".", ","), "Power"],
    [",t (h),a,P (kW)\n0,0,7,1.5\n1,1,7,-2.5", "P"],
    ["t a P\nh m kW\n0 7 1.5\n1 7 -2.5", "P"],
    ["0 7 1500\n3600 7 -2500", 3],
    [Uint8Array.from("t;a;\xd2\xee\xea\n0;7;1500\n3600;7;-2500", (letter) => letter.charCodeAt(0)), "Ток"],
  ])("column %# is picked out of many", (contents, value) => {
    const { columns } = read(contents, { columns: { value } });
    expect([...columns.time, ...columns.value]).toEqual([0, 3600, 1500, -2500]);
  });

  test.each([
    [LOG, "Powr", /Did you mean "Power"/],
    [LOG, "T", /^a.csv:2: The value is missing/],
    ["t,a (K),b (W)\n0,1,\n1,2,", "b", /^a.csv:2: The value is missing/],
    ["t,a,a\n0,1,2", "a", /2 columns are called/],
    ["t a b\n0 1 2\n1 2\n2 3 4", "a", /^a.csv:3: .*2 cells, not 3/],
    ["t,a,b\n0,1,2\n1,1,5,2\n2,3,4", "b", /^a.csv:3: .*4 cells, not 3/],
    ["0,1,2", 4, /no column 4/],
  ])("pick %# is refused", (text, value, message) => expect(() => read(text, { columns: { value } })).toThrow(message));

  test("a damaged file gives finite numbers, or our own error with the file's name", () => {
    const random = randomNumbers(11);
    const any = (list) => list[Math.floor(random() * list.length)];
    const samples = [
      LOG,
      "Title\nt (h);P [kW]\n0;1,5\n1;2,5\n2;3",
      '# t v\n01.02.2030 10:00 "1"\n01.02.2030 11:00 2e3',
    ];
    let accepted = 0;
    for (let trial = 0; trial < 3000; trial++) {
      const letters = [...any(samples)];
      for (let k = 0; k < 1 + (trial % 4); k++) {
        letters.splice(random() * letters.length, any([0, 1, 1, 9, 99]), any([...'",;\t\n :-./(e9#\0\uE000', ""]));
      }
      try {
        const { columns } = read(
          letters.join(""),
          any([{}, { columns: { value: "Power" } }, { columns: { value: 2 } }]),
        );
        accepted += Number([...columns.time, ...columns.value].every(Number.isFinite) || NaN);
      } catch (error) {
        expect(error, JSON.stringify(letters.join(""))).toMatchObject({
          name: "InputError",
          where: expect.stringMatching(/^a.csv/),
        });
      }
    }
    expect(accepted).toBeGreaterThan(100);
  });
});

describe("a column out of many", () => {
  const measures = { time: "time", value: "any" };
  const times = (text) => [...readTable(text, "a.csv", measures, { columns: { value: "power" } }).columns.time];

  test.each([
    "Time;Date;power\n08:00;01.01.2030;1\n09:00;02.01.2030;2",
    "Date,Day,Time,power\n2030-01-01,Tue,00:00,1\n2030-01-02,Wed,01:00,2",
    "Index,Test Time (h),power\n1,0,5\n2,25,6",
    "Nr;Zeit (h);power\n1;0;5\n2;25;6",
  ])("%j spans 25 hours", (text) => {
    expect(times(text)).toEqual([0, 25 * 3600]);
  });

  test("a row counter is not taken for the time, nor thousands between tabs for decimals", () => {
    expect(() => times("Index,x,power\n1,0,5\n2,25,6")).toThrow("seems to count the rows");
    expect(() => times("t\tpower\n0\t950\n1\t1.250")).toThrow("decimals or thousands");
  });
});
