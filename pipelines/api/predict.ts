import type { Observable } from "rxjs";
import { predictorFor } from "../../operators/query/predictor.js";
import type { Input } from "../../schemas/data/input.js";
import { listAt, listCount } from "../../schemas/data/item-lists.js";
import { type Listing, listingOf, type Predicted, type WindowTotals } from "../../schemas/data/results.js";
import { BasketflowError } from "../../schemas/errors.js";
import { checkOptions, pick } from "../../schemas/options/check.js";
import { INPUT_OPTIONS, type InputOptions } from "../../schemas/options/input.js";
import { PREDICT_OWN } from "../../schemas/options/local.js";
import { MINING_OPTIONS } from "../../schemas/options/mining.js";
import { CONFIDENCE } from "../../schemas/options/rules.js";
import type { PredictOptions } from "../../schemas/options/types.js";
import { type Lifetime, withLifetime } from "../job/lifetime.js";
import type { Caller } from "../local/create-compute.js";
import { loadBaskets } from "../local/load-baskets.js";
import { mineInput } from "../mine.js";

type Question = Pick<Predicted, "basket" | "given">;

const QUESTION_OPTIONS = { ...PREDICT_OWN, top: MINING_OPTIONS.top };

/** Mines each window's rules, and hands `take` what they predict for each question. */
export function predictFrom<T>(
  input: Input,
  options: PredictOptions,
  caller: Caller,
  take: (answers: Listing<Predicted>, totals: WindowTotals) => T | Promise<T>,
): Observable<T> {
  const { item, baskets, basketsFormat, top, ...mining } = options;
  // A rule with more on its right is never more confident than one with a part of it.
  const rules = {
    ...mining,
    minConfidence: mining.minConfidence ?? CONFIDENCE.predict.default,
    maxConsequent: Math.max(1, mining.consequent?.length ?? 1),
  };
  return withLifetime(options.signal, async (lifetime) => {
    const checked = checkOptions(QUESTION_OPTIONS, { item, basketsFormat, top });
    if ((baskets === undefined) === !checked.item?.length) {
      throw new BasketflowError(
        "BAD_OPTION",
        "say what to predict from: either --item ITEM or --baskets FILE",
      );
    }
    const questions =
      baskets === undefined
        ? [{ basket: null, given: checked.item ?? [] }]
        : await readQuestions(baskets, options, lifetime);
    return mineInput(input, rules, { caller }, (mined) => {
      const predict = predictorFor(mined);
      const answers = listingOf(questions.length, (index) => {
        const question = questions.at(index) as Question;
        const predictions = predict(question.given).slice(0, checked.top);
        return {
          window: mined.totals.window,
          ...question,
          predictions,
          approximate: mined.totals.approximate,
        };
      });
      return take(answers, mined.totals);
    });
  });
}

async function readQuestions(
  input: Input,
  options: PredictOptions,
  lifetime: Lifetime,
): Promise<Listing<Question>> {
  const { limit, sample, time, timeColumn, dateOrder, sessionGap, ...asInput } = pick(options, INPUT_OPTIONS);
  const isFile = typeof input === "string" || (Array.isArray(input) && typeof input[0] === "string");
  const reading: InputOptions =
    options.basketsFormat || !isFile ? { format: options.basketsFormat } : asInput;
  const { baskets, vocabulary, basketId } = lifetime.own(
    await loadBaskets(input, { ...reading, signal: lifetime.signal }),
  );
  return listingOf(listCount(baskets), (index) => ({
    basket: basketId(index) ?? String(index),
    given: Array.from(listAt(baskets, index), (item) => vocabulary.id(item)),
  }));
}
