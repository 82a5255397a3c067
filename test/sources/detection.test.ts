import { describe, expect, it } from "vitest";
import { basketsOf, folder, read, readText, refusal, refusalOf } from "./read.js";

describe("detecting the format", () => {
  it.each([
    ["1 2 3 \n2 3 \n", "baskets, separated by spaces"],
    ["1\t2\t3\n2\t3\n", "baskets, separated by spaces"],
    ["whole milk,rye bread\nwhole milk\ntea,jam,rye bread\n", 'baskets, separated by ","'],
    ["a,b\na,b\na,c\nb,c\na,b\n", 'baskets, separated by ","'],
    ["1,2\n1,2\n1,3\n2,3\n", 'baskets, separated by ","'],
    ["milk,bread\ntea,jam\n", 'baskets, separated by ","'],
    ["item1,item2\nitem2,item3\n", 'baskets, separated by ","'],
    ["whole milk\trye bread\ntea\n", "baskets, separated by tabs"],
    ["a;b\nb;c;d\n", 'baskets, separated by ";"'],
    ["a|b\nb|c|d\n", 'baskets, separated by "|"'],
    ["image,text,audio\ntext\nimage\naudio\n", 'baskets, separated by ","'],
    ["Item 1,Item 2\nmilk,tea\njam,\n", 'baskets, separated by ",", header left out'],
    ["0,1,2\nmilk,tea,\njam,,\n", 'baskets, separated by ",", header left out'],
    ['["a"]\n', "jsonl"],
    ['{"items":[1]}\n', "jsonl"],
    ["id,name,role\n1,Ann,\n", 'letterboxd, separated by ",", baskets from "id", items from "name"'],
    ["id,name,role,notes\n1,Ann,,\n", 'letterboxd, separated by ",", baskets from "id", items from "name"'],
    ["order_id,product\n1,a\n", 'table, separated by ",", baskets from "order_id", items from "product"'],
    [
      "InvoiceNo;Qty;StockCode\n1;2,5;a\n",
      'table, separated by ";", baskets from "InvoiceNo", items from "StockCode"',
    ],
    ["id,text\n1,hello\n", 'tweets, separated by ",", words from "text", language en'],
    ["text\nhello, world\n", 'tweets, words from "text", language en'],
  ])("takes %j for %s", async (content, description) => {
    expect((await readText(content)).description).toBe(description);
  });

  it.each([
    ["an unknown header over numbers", "Beleg;Ware\n1;Milch\n1;Brot\n2;Tee\n", "--basket-column"],
    ["a header with a familiar name", "customer,thing\nann,milk\n", "--basket-column"],
    ["an unknown header over words", "who,what\nann,milk\nann,tea\nbob,milk\ncy,jam\n", "--basket-column"],
    ["a header under a title", "Report\n\nBeleg,Ware\n1,a\n1,b\n2,a\n3,c\n", "--basket-column"],
    ["a header over spaced numbers", "tid thing\n1 5\n1 6\n", "--format baskets"],
    ["lists in one column", 'transaction_id,items\n1,"a,b"\n2,"b,c"\n', "--basket-column"],
    ["a table of categories", `cap,odour,ring\n${"x,y,x\ny,x,z\n".repeat(10)}`, "--format baskets"],
    ["text under another name", "id,body\n1,hello there\n", "--text-column"],
    ["a table with no header", "1,milk\n1,tea\n2,milk\n", "--basket-column 1 --item-column 2"],
    [
      "numbered pairs",
      Array.from({ length: 40 }, (_, i) => `${i >> 1},${i % 7}\n`).join(""),
      "--basket-column 1",
    ],
    ["a title over numbers", "My sales data\n1 2\n3\n4 5 6\n7\n8 9 1 2\n1\n", "remove the title"],
    ["two separators", "a,b;c\nd;e,f\n", "--separator"],
    ["a rare comma among spaces", `${"a b\n".repeat(20)}c,d\n`, "--separator"],
    ["a comma long after the start", `${"a b\n".repeat(20_000)}c,d\n`, "line 20001"],
    ["no-break spaces", "a\u00a0b\nc d\n", "--separator"],
    ["whole lines in quotes", '"a,b"\n"b,c"\n', "--item-separator"],
    ["both a table and text", "order,item,text\n1,a,hi\n", "--format table or --format tweets"],
  ])("does not guess at %s", async (_, content, cure) => {
    const message = await refusalOf(content);
    expect(message).toMatch(/^AMBIGUOUS_INPUT/);
    expect(message).toContain(cure);
  });

  it("does as the flag says where it could not tell", async () => {
    const content = "1,milk\n1,tea\n2,milk\n";
    expect(await basketsOf(content, { format: "baskets" })).toHaveLength(3);
    expect(await basketsOf(content, { basketColumn: "1", itemColumn: "2" })).toEqual([
      ["milk", "tea"],
      ["milk"],
    ]);
  });

  it.each(["# exported today\na b\n", "Weekly report\n\na,b\nb\nc,d\na\n"])(
    "warns of the note in %j",
    async (content) => {
      expect((await readText(content)).warnings).toEqual([expect.stringContaining("title or a comment")]);
    },
  );

  it("refuses files of different kinds", async () => {
    const path = folder({ "a.txt": "a b\n", "b.csv": "order,item\n1,a\n" });
    expect(await refusal(read(path))).toMatch(/looks like baskets but .* like table/);
  });

  it("refuses a saved web page", async () => {
    expect(await refusalOf("<!DOCTYPE html>\n<p>a b</p>\n")).toContain("web page");
  });

  it("knows title.principals under any name", async () => {
    const rows =
      "tconst\tordering\tnconst\tcategory\tjob\tcharacters\ntt0000001\t1\tnm0000002\tactor\t\\N\t\\N\n";
    expect(await readText(rows)).toMatchObject({ format: "imdb", baskets: [["nm0000002"]] });
    expect(await refusalOf("a b\n", { format: "imdb" })).toMatch(/^MISSING_INPUT.*title\.principals/);
  });

  it("takes only the casts from Letterboxd's download", async () => {
    const path = folder({
      "actors.csv": "id,name,role\n1,Ann,\n",
      "crew.csv": "id,role,name\n1,Editor,Bob\n",
    });
    expect(await read(path)).toMatchObject({
      baskets: [["Ann"]],
      warnings: [expect.stringContaining("actors.csv")],
    });
  });
});

describe("options that make no sense for the input", () => {
  const table = "order,item\n1,a\n";
  it.each([
    ["a b\n", { time: "year" }, "--time year needs times"],
    ["a b\n", { timeColumn: "when" }, "--time-column does not apply"],
    ["a b\n", { format: "baskets", itemColumn: "x" }, "--item-column does not apply"],
    ["a b\n", { encoding: "klingon" }, "is not known"],
    ["a b\n", { separator: "" }, "--separator cannot be"],
    ["a b\n", { sample: 0 }, "--sample must be"],
    ["a b\n", { sample: "150%" }, "--sample must be"],
    ["a b\n", { limit: 0 }, "--limit must be"],
    ['["a"]\n', { separator: "," }, "--separator does not apply"],
    ["text\nhi\n", { language: "elvish" }, "not a language code"],
    [table, { genres: ["Drama"] }, "--genres does not apply"],
    [table, { language: "en" }, "--language does not apply"],
    [table, { dateOrder: "dmy" }, "--date-order has no effect"],
    [table, { time: "position", timeColumn: "order" }, "--time-column has no effect"],
    [table, { time: "timestamp" }, "needs --time-column"],
    [table, { itemColumn: "sku" }, 'no column "sku"; give --item-column one of "order", "item"'],
    [table, { basketColumn: "item", itemColumn: "ITEM" }, "the same column"],
  ])("refuses %j with %j", async (content, options, cause) => {
    const message = await refusalOf(content, options);
    expect(message).toMatch(/^BAD_OPTION/);
    expect(message).toContain(cause);
  });
});
