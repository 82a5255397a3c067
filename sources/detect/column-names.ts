/** A column's name with case, accents' form, spaces and punctuation set aside: `Order ID` is `order_id`. */
export function columnKey(name: string): string {
  const lower = name.slice(0, 200).toLowerCase().normalize();
  return lower.replace(/[\s_.#-]+/g, "") || lower.trim();
}

const ID = "(?:id|no|nr|num|number|code|key)?";

/** The names that give a column's role away, as keys. */
export const BASKET_NAME = new RegExp(
  `^(?:basket|order|transaction|trans|txn|tx|invoice|receipt|cart|session|ticket|bill)${ID}$|^tid$`,
);
export const ITEM_NAME = new RegExp(`^(?:item|product|article|sku)${ID}$|^stockcode$`);
export const LABEL_NAME = /^(?:item|product|article)(?:name|description|label|title)$/;
export const TIME_NAME =
  /^(?:time|timestamp|ts|datetime|(?:tweet)?created(?:at|ts)?)$|(?:date|datetime|timestamp)$|^(?:order|event|invoice|transaction)time$/;
export const LANGUAGE_NAME = /^(?:language|lang)$/;

const OTHER_NAME = new RegExp(
  `^(?:customer|user|member|client|movie|film|tweet)${ID}$|^(?:id|name|title|text|items|products|quantity|qty|price|amount|year|description|label|category)$`,
);

/** Whether a cell reads like the name of a column rather than a value. */
export function isColumnName(cell: string): boolean {
  const key = columnKey(cell);
  return (
    /[a-z](?:[_ ][iI][dD]|I[dD])$/.test(cell) ||
    [BASKET_NAME, ITEM_NAME, LABEL_NAME, LANGUAGE_NAME, OTHER_NAME].some((name) => name.test(key))
  );
}

export function namesTable(keys: readonly string[]): boolean {
  return (
    keys.some((key) => BASKET_NAME.test(key)) &&
    keys.some((key) => ITEM_NAME.test(key) || LABEL_NAME.test(key))
  );
}

export function namesLetterboxd(keys: readonly string[]): boolean {
  return (
    ["id", "name", "role"].every((key) => keys.includes(key)) && !keys.includes("text") && !namesTable(keys)
  );
}

/** What Excel puts above the names of a pivot table's rows. */
export const PIVOT_CORNER = "Row Labels";

/** What pandas and R put above the numbers of the rows. */
export function isIndexName(name: string): boolean {
  return name === "" || name === "Unnamed: 0";
}
