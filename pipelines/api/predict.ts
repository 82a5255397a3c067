import type { Observable } from "rxjs";
import { consequentSize } from "../../operators/query/predict-from-result.js";
import { type Predict, predictorFor, type Show } from "../../operators/query/predictor.js";
import type { Input } from "../../schemas/data/input.js";
import { listAt, listCount } from "../../schemas/data/item-lists.js";
import {
  type Listing,
  listingOf,
  type Predicted,
  type Prediction,
  type WindowTotals,
} from "../../schemas/data/results.js";
import { BasketflowError } from "../../schemas/errors.js";
import { checkOptions, omit, pick } from "../../schemas/options/check.js";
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

interface Questions {
  readonly each: Listing<Question>;
  readonly top: number | undefined;
}

export const QUESTION_OPTIONS = { ...PREDICT_OWN, top: MINING_OPTIONS.top };

/** Mines each window's rules, and hands `take` what they predict for each question. */
export function predictFrom<T>(
  input: Input,
  options: PredictOptions,
  caller: Caller,
  take: (answers: Listing<Predicted>, totals: WindowTotals) => T | Promise<T>,
): Observable<T> {
  const mining = omit(options, QUESTION_OPTIONS);
  const minConfidence = mining.minConfidence ?? CONFIDENCE.predict.default;
  const rules = { ...mining, minConfidence, maxConsequent: consequentSize(mining) };
  return withLifetime(options.signal, async (lifetime) => {
    const questions = await questionsOf(options, lifetime);
    return mineInput(input, rules, { caller }, (mined) =>
      take(
        answersTo(questions, (show) => predictorFor(mined, show), mined.totals),
        mined.totals,
      ),
    );
  });
}

export async function questionsOf(options: PredictOptions, lifetime: Lifetime): Promise<Questions> {
  const { item, baskets, basketsFormat } = options;
  const { item: given = [], top } = checkOptions(QUESTION_OPTIONS, { item, basketsFormat, top: options.top });
  if ((baskets === undefined) === (given.length === 0))
    throw new BasketflowError("BAD_OPTION", "say what to predict from: either --item ITEM or --baskets FILE");
  return {
    each: baskets === undefined ? [{ basket: null, given }] : await readQuestions(baskets, options, lifetime),
    top,
  };
}

export function answersTo(
  { each, top }: Questions,
  predictor: (show: Show<Prediction>) => Predict<Prediction>,
  { window, approximate }: WindowTotals,
): Listing<Predicted> {
  const predict = predictor((prediction) => prediction);
  return listingOf(each.length, (index) => {
    const question = each.at(index) as Question;
    // A caller may change what it is given.
    const predictions = predict(question.given)
      .slice(0, top)
      .map(({ item, label, confidence, lift, because }) => ({
        item,
        label,
        confidence,
        lift,
        because: because.slice(),
      }));
    return { window, ...question, predictions, approximate };
  });
}

async function readQuestions(
  input: Input,
  options: PredictOptions,
  lifetime: Lifetime,
): Promise<Listing<Question>> {
  const { limit, sample, time, timeColumn, dateOrder, sessionGap, ...asInput } = pick(options, INPUT_OPTIONS);
  if (asInput.filter === undefined) asInput.timeZone = undefined;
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
