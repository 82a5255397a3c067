const [STATE, LENGTH, LETTER] = [0, 1, 2];
const [EMPTY, FILLING, FULL] = [0, 1, 2];

/** Node has it, and the type library for our target does not. */
const { waitAsync } = Atomics as unknown as {
  waitAsync(array: Int32Array, index: number, value: number): { readonly value: unknown };
};

/** Shared memory that carries one letter of integers at a time, from threads that wait until it has been taken. */
export type Mailbox = Int32Array;

export function createMailbox(longestLetter: number): Mailbox {
  return new Int32Array(new SharedArrayBuffer(4 * (LETTER + longestLetter)));
}

export function longestLetterOf(box: Mailbox): number {
  return box.length - LETTER;
}

export function post(box: Mailbox, letter: Int32Array): void {
  for (;;) {
    const state = Atomics.compareExchange(box, STATE, EMPTY, FILLING);
    if (state === EMPTY) break;
    Atomics.wait(box, STATE, state);
  }
  box[LENGTH] = letter.length;
  box.set(letter, LETTER);
  setState(box, FULL);
}

/** Each letter, until the senders are `done`. It fails as they do. */
export async function* lettersIn(box: Mailbox, done: Promise<unknown>): AsyncGenerator<Int32Array> {
  let isDone = false;
  const end = (): void => {
    isDone = true;
    Atomics.notify(box, STATE);
  };
  done.then(end, end);
  for (let state = Atomics.load(box, STATE); state === FULL || !isDone; state = Atomics.load(box, STATE)) {
    if (state !== FULL) await waitAsync(box, STATE, state).value;
    else {
      const letter = box.slice(LETTER, LETTER + box[LENGTH]);
      setState(box, EMPTY);
      yield letter;
    }
  }
  await done;
}

function setState(box: Mailbox, state: number): void {
  Atomics.store(box, STATE, state);
  Atomics.notify(box, STATE);
}
