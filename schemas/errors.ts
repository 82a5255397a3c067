/** Every way basketflow fails on purpose, with its exit status: 2 for bad input or options, 1 for the rest. */
const EXIT_STATUS = {
  BAD_OPTION: 2,
  MISSING_INPUT: 2,
  BAD_INPUT: 2,
  AMBIGUOUS_INPUT: 2,
  INPUT_LIMIT: 2,
  TOO_MANY_RESULTS: 2,
  SETTINGS_DIFFER: 2,
  UNKNOWN_JOB: 2,
  STREAM_CONFLICT: 2,
  BROKER_UNREACHABLE: 1,
  AUTHENTICATION_FAILED: 1,
  KAFKA_FAILED: 1,
  REGISTRY_FAILED: 1,
  UNDECODABLE_RECORD: 1,
  RECORDS_LOST: 1,
  NEWER_FORMAT: 1,
  MISSING_PROGRAM: 1,
  STACK_FAILED: 1,
  DOWNLOAD_FAILED: 1,
  OUTPUT_FAILED: 1,
  PORT_UNAVAILABLE: 1,
  ANSWERS_DIFFER: 1,
} as const;

export type ErrorCode = keyof typeof EXIT_STATUS;

/** A failure whose message is one line that names the cause and the cure. */
export class BasketflowError extends Error {
  override readonly name: string = "BasketflowError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export function exitStatusOf(error: unknown): number {
  return error instanceof BasketflowError ? EXIT_STATUS[error.code] : 1;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An error as it crosses between threads, where structured cloning would drop its class and code. */
export interface PackedError {
  readonly code: ErrorCode | null;
  readonly message: string;
}

export function packError(error: unknown): PackedError {
  return { code: error instanceof BasketflowError ? error.code : null, message: messageOf(error) };
}

export function unpackError({ code, message }: PackedError): Error {
  return code === null ? new Error(message) : new BasketflowError(code, message);
}

/** Whether records that were wanted have been deleted. */
export function isLoss(error: unknown): boolean {
  return error instanceof BasketflowError && error.code === "RECORDS_LOST";
}
