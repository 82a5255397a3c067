import { chooseFields } from "../../../sources/fields/choose-fields.js";
import { parsePath } from "../../../sources/fields/paths.js";
import { RowPicker } from "../../../sources/fields/row-picker.js";

export const fieldsFor = (options) => chooseFields(options, (name, flag) => parsePath(name, flag, true));

/** A record's rows, such as `o1@5: tea=Tea milk`, and then how many places had no item if any. */
export async function pick(options, value, more = {}) {
  const { rows, ids, labels, itemless } = new RowPicker(await fieldsFor(options)).pick({ value, ...more });
  const items = ids.map((id, at) => (labels[at] === null ? id : `${id}=${labels[at]}`));
  const lines = rows.map(({ basket, time, end }, row) =>
    [`${basket ?? ""}${time === null ? "" : `@${time}`}:`, ...items.slice(rows[row - 1]?.end, end)].join(" "),
  );
  return itemless === 0 ? lines : [...lines, itemless];
}
