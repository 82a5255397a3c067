import { BaseSequencer } from "vitest/node";

const SLOW = /chaos\/|docs\/examples|real-data\/|simulation\/simulation|kafka\/(memory|secured|misuse)/;
const SLOWEST = /chaos\/faults|docs\/examples/;

/** In a new clone vitest goes by a file's size, and a short file of long tests would be left to run alone at the end. */
export class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => Number(SLOW.test(moduleId)) + Number(SLOWEST.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(b) - rank(a));
  }
}
