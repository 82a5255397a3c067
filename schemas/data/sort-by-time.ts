/**
 * `slots` in order of their `times`, with equal ones left in order. A merge sort, because the engine's own copies
 * the array onto the heap twice when it is given a comparison.
 */
export function sortByTime(slots: Int32Array, times: Float64Array): Int32Array {
  const { length } = slots;
  let from: Int32Array = slots;
  let to: Int32Array = new Int32Array(length);
  for (let width = 1; width < length; width *= 2) {
    for (let start = 0; start < length; start += 2 * width) {
      const middle = Math.min(start + width, length);
      const end = Math.min(middle + width, length);
      for (let at = start, left = start, right = middle; at < end; at++) {
        const isLeft = right === end || (left < middle && times[from[left]] <= times[from[right]]);
        to[at] = isLeft ? from[left++] : from[right++];
      }
    }
    [from, to] = [to, from];
  }
  return from;
}
