export const SYLLABLES: readonly string[] = [..."bdfghjklmnprstvz"].flatMap((consonant) =>
  [..."aeiou"].map((vowel) => consonant + vowel),
);

/** A pronounceable word of at least `syllables` syllables, a different one for each number. */
export function inventedWord(number: number, syllables: number): string {
  let word = "";
  let carry = 0;
  for (let rest = number, place = 0; rest > 0 || place < syllables; place++) {
    // Carrying each digit into the next keeps neighbouring numbers from ending alike.
    carry = (carry * 7 + (rest % SYLLABLES.length) * 37 + 11) % SYLLABLES.length;
    word += SYLLABLES[carry];
    rest = Math.floor(rest / SYLLABLES.length);
  }
  return word;
}

export function capitalised(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}
