export const FIRST_CLICK = Date.UTC(2026, 0, 1);

/** In order of time, on whole seconds, so that some silences are exactly a gap. */
export function randomClicks(random, count) {
  let at = FIRST_CLICK;
  return Array.from({ length: count }, () => {
    at += 1000 * random.below(4);
    return { user: `u${random.below(20)}`, page: `p${random.zipf(8, 1)}`, at };
  });
}

/** Sessions as `{ time, items }`, from the definition alone. */
export function sessionsOf(clicks, gap) {
  const users = [...new Set(clicks.map(({ user }) => user))];
  return users.flatMap((wanted) => {
    const own = clicks.filter(({ user }) => user === wanted).sort((a, b) => a.at - b.at);
    const sessions = [];
    for (const [index, { at, page }] of own.entries()) {
      if (index === 0 || at - own[index - 1].at > gap) sessions.push({ time: at, items: [] });
      sessions.at(-1).items.push(page);
    }
    return sessions;
  });
}
