import fc from "fast-check";
import { expect, it } from "vitest";
import { TimeZone } from "../../schemas/data/time-zone.js";
import { readIsoInstant } from "../../sources/times/iso-instant.js";

it("reads an instant in UTC as Date.parse does", () => {
  const dates = fc.date({ min: new Date("1000-01-01Z"), max: new Date("2999-12-31Z"), noInvalidDate: true });
  const agrees = (date, length, tail) => {
    const text = date.toISOString().slice(0, length) + (length > 19 ? tail : "");
    for (const zone of ["", "Z", "+00:00"])
      expect(readIsoInstant(text.replace("T", " ") + zone, TimeZone.named())).toBe(Date.parse(`${text}Z`));
  };
  fc.assert(fc.property(dates, fc.constantFrom(19, 23), fc.constantFrom("", "999"), agrees), { seed: 1 });
});

it.each(["2023-02-29T00:00:00Z", "2024-04-31 00:00:00", "2024-01-01T00:00:00+01:00", "2024-01-01"])(
  "leaves %s to the long way",
  (text) => expect(readIsoInstant(text, TimeZone.named())).toBeNaN(),
);
