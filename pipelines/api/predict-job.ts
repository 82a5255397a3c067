import { lastValueFrom } from "rxjs";
import { predictorOfResult } from "../../operators/query/predict-from-result.js";
import type { Listing, Predicted } from "../../schemas/data/results.js";
import type { Timing } from "../../schemas/data/time.js";
import { BasketflowError } from "../../schemas/errors.js";
import { omit, pick } from "../../schemas/options/check.js";
import { KAFKA_OPTIONS } from "../../schemas/options/connection.js";
import { flagOf } from "../../schemas/options/option.js";
import type { PredictJobOptions } from "../../schemas/options/types.js";
import { withLifetime } from "../job/lifetime.js";
import { type FoundJob, followJob } from "../subscribe.js";
import { answersTo, QUESTION_OPTIONS, questionsOf } from "./predict.js";

/** What the rules of a job's latest final window predict for each question. */
export function predictFromJob({
  job,
  ...options
}: PredictJobOptions): Promise<Timing & { answers: Listing<Predicted> }> {
  return lastValueFrom(
    withLifetime(options.signal, async (lifetime) => {
      const [misplaced] = Object.keys(omit(options, { ...KAFKA_OPTIONS, ...QUESTION_OPTIONS }));
      if (misplaced !== undefined)
        throw new BasketflowError(
          "BAD_OPTION",
          `${flagOf(misplaced)} cannot go with --job, which has settings of its own`,
        );
      const questions = await questionsOf(pick(options, QUESTION_OPTIONS), lifetime);
      const found: FoundJob[] = [];
      const windows = followJob(
        { ...pick(options, KAFKA_OPTIONS), job, from: "latest" },
        { untilNow: true, onJob: (one) => void found.push(one) },
      );
      const latest = await lastValueFrom(windows, { defaultValue: null });
      const [{ settings, clock, timeZone }] = found;
      const { rules } = settings;
      if (rules === null)
        throw new BasketflowError(
          "BAD_OPTION",
          `Job "${job}" finds no rules: run another with --min-confidence.`,
        );
      if (latest === null)
        throw new BasketflowError(
          "MISSING_INPUT",
          `Job "${job}" has finished no window yet: see how far it has got with \`basketflow status --job ${job}\`.`,
        );
      if (latest.failure !== null)
        throw new BasketflowError(
          "MISSING_INPUT",
          `The latest window of job "${job}" has no results. ${latest.failure}`,
        );
      return [
        {
          answers: answersTo(questions, (show) => predictorOfResult(latest, rules, show), latest),
          clock,
          timeZone,
        },
      ];
    }),
  );
}
