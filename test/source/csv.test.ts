import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseTable } from "../../src/source/csv/table";

function rowsOf(text: string) {
  const { rows, columns, values } = parseTable(text);
  return Array.from({ length: rows }, (_, i) => values.slice(i * columns, (i + 1) * columns));
}

describe("a CSV file gives the same numbers", () => {
  const matrix = [
    [1.5, -2],
    [0.25, 1000],
  ];
  it.each([
    ["clean", "1.5,-2\n0.25,1000\n"],
    ["with CR and spaces", "1.5 , -2\r0.25 , 1e3"],
    ["with semicolons and decimal commas", "1,5;-2\r\n0,25;1000\r\n"],
    ["with tabs and decimal commas", "1,5\t-2\n0,25\t1000"],
    ["with quotes around decimal commas", '"1,5","-2"\n"0,25", "1000"'],
    ["with spaces, as NumPy saves it", "# a b\n1.5e+00 -2.0e+00\n 2.5e-01  1.0e+03"],
    ["with Excel's separator line", "sep=;\n1.5;-2\n0.25;1000"],
    ["with a title and a header", 'Costs; by firm, 2024\n\n"a, in €","b\n(net)"\n1.5,-2\n0.25,1000'],
    ["with a dated line above the header", "Year,2024\na,b\n1.5,-2\n0.25,1000"],
    ["with labels", "firm,a,b\nNorth; east,1.5,-2\nFirm 2,0.25,1000"],
    ["with dates as labels", "01.02.2024;1,5;-2\n02.02.2024;0,25;1000"],
    ["with numbers as headings over labels", ",2023,2024\nA,1.5,-2\nB,0.25,1000"],
    ["with the index of pandas", ",a,b\n0,1.5,-2\n1,0.25,1000"],
    ["with the default names of pandas", ",0,1\n0,1.5,-2\n1,0.25,1000"],
    ["with the row names of R", '"","V1","V2"\n"1",1.5,-2\n"2",0.25,1000'],
    ["with empty rows and columns around it", ";;;\n;1,5;-2;\n;;;\n;0,25;1000;\n\n"],
    ["with columns of remarks", "a,unit,b,note\n1.5,kg,-2,checked\n0.25,t,1000,"],
    ["with full-width digits", "１．５,－２\n0.25,1000"],
    ["with a note below", "1.5,-2\n0.25,1000\nSource: survey"],
    ["with grouped thousands and a true minus", '1.5,−2\n0.25,"1,000.0"'],
    ["with European thousands", "1,500;-2\n0,25;1.000,00"],
    ["with a thin space in thousands", "1,5;-2\n0,25;1\u202f000"],
  ])("%s", (_, text) => expect(rowsOf(text)).toEqual(matrix));

  it.each([
    ["b\n2.5\n\n-0.75", [[2.5], [-0.75]]],
    ["Table 1\n2\n3", [[2], [3]]],
    ["b\n2,5\n-0,75", [[2.5], [-0.75]]],
    ["b\n2,5\n3", [[2.5], [3]]],
    ["2,5;\n3,5;", [[2.5], [3.5]]],
    ["1.234\n-inf", [[1.234], [-Infinity]]],
    ["1,2", [[1, 2]]],
    ["a,b\n1,234", [[1, 234]]],
    ["a,1,2", [[1, 2]]],
  ])("in one column or row: %j", (text, rows) => expect(rowsOf(text)).toEqual(rows));

  it("however it is saved, or else says that it is ambiguous", () => {
    const number = fc.tuple(fc.integer({ min: -99999, max: 99999 }), fc.constantFrom(1, 10, 100, 1000));
    const table = fc.integer({ min: 2, max: 5 }).chain((width) => {
      const row = fc.array(
        number.map(([whole, scale]) => whole / scale),
        { minLength: width, maxLength: width },
      );
      return fc.array(row, { minLength: 1, maxLength: 6 });
    });
    const flags = ["comma", "quotes", "title", "header", "labels", "gaps", "trailing"].map((name) => [
      name,
      fc.boolean(),
    ]);
    const style = fc.record({
      separator: fc.constantFrom(",", ";", "\t"),
      end: fc.constantFrom("\n", "\r\n", "\r"),
      ...Object.fromEntries(flags),
    });
    let read = 0;
    const property = fc.property(table, style, (rows, { separator, end, comma, quotes, ...has }) => {
      let lines = rows.map((row) => row.map((value) => String(value).replace(".", comma ? "," : ".")));
      if (has.header) lines.unshift(rows[0].map((_, j) => `cost ${j}`));
      if (has.labels) lines = lines.map((line, i) => [`firm ${i}`, ...line]);
      if (has.title) lines.unshift(["Costs of 2024"]);
      const quoted = (cell) => (quotes || cell.includes(separator) ? `"${cell}"` : cell);
      const written = lines.map((line) => line.map(quoted).join(separator) + (has.trailing ? separator : ""));
      try {
        expect(rowsOf(written.join(has.gaps ? end + end : end))).toEqual(rows);
        read++;
      } catch (error) {
        if (!error.message.includes("is ambiguous")) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
    expect(read).toBeGreaterThan(1900);
  });
});

describe("a CSV file is refused, with the cell and the cause", () => {
  it.each([
    ["1,2,3\n4,,6", "row 2, column 2: the cell is empty"],
    ["1,2,3\n\n4,5", "row 3, column 3: the cell is empty"],
    ["1.5,2\n3,4,5", "row 1, column 3: the cell is empty"],
    [",2\n3,4", "row 1, column 1: the cell is empty"],
    ["a,b,c\n1,2,\n3,4,", "row 2, column 3: the cell is empty"],
    ['1.5\n""\n2.5', "row 2, column 1: the cell is empty"],
    ["firm,a,b\nA,,\nB,1,2", "row 2, column 2: the cell is empty"],
    ["firm,a,b\nA,1,2\nB,,", "row 3, column 2: the cell is empty"],
    ["1.5,O.2\n3,4", 'row 1, column 2: "O.2" is not a number'],
    ["O.5,2\n3,4", 'row 1, column 1: "O.5" is not a number'],
    ["1.5x\n2", 'row 1, column 1: "1.5x" is not a number'],
    ["n/a,n/a\n3,4", 'row 1, column 1: "n/a" is not a number'],
    ["b\nNaN\n2", 'row 2, column 1: "NaN" is not a number'],
    ["b\nabout 3\n2", 'row 2, column 1: "about 3" is not a number'],
    ["a,b\n1,x\n2,3", 'row 2, column 2: "x" is not a number'],
    ["5%,1\n6%,2", 'row 1, column 1: "5%" is not a number'],
    ["1\n2\nthree", 'row 3, column 1: "three" is not a number'],
    ["a,b\n1,2\nc,d\n3,4", 'row 3, column 1: "c" is not a number'],
    ["0x10,1\n2,3", '"0x10" is not a number'],
    ["1,234;5\n6;7", 'row 1, column 1: "1,234" is ambiguous: it could be 1.234 or 1234'],
    ['"1,234",2.5', '"1,234" is ambiguous'],
    ["1.234;5\n6;7", '"1.234" is ambiguous'],
    ["1,234\n5,678", 'row 1, column 1: "1,234" is ambiguous'],
    ["b\n2,5\n1,5", 'row 2, column 1: "2,5" is ambiguous'],
    ["1,2\n3", 'row 1, column 1: "1,2" is ambiguous'],
    ["1 234\n56", 'row 1, column 1: "1 234" is ambiguous'],
    ["firm 1 5 3\nfirm 2 4 4", "where does a label end"],
    ["1,5;2.5", "another decimal mark"],
    ["firm,2023,2024\nA,1,2", 'row 1, column 2: "2023" is ambiguous'],
    ["0,1,2\n1.5,2.5,3.0", "does this row number the columns"],
    [",a\n7,1\n3,2", "may be a row label"],
    ["A,1\nB,2\nTotal,3", '"Total" is ambiguous'],
    ['1,2\n"3,4\n5,6', "row 2: a quote is not closed"],
    ["a,b\n", "holds no numbers"],
    [",1\na", "holds no numbers"],
    ["0\n".repeat(1_500_001), "more than 1,500,000 rows"],
    ["0,".repeat(5_000_001), "more than 5,000,000 cells"],
  ])("case %#", (text, words) => expect(() => parseTable(text)).toThrow(words));
});
