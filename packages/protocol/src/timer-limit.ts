/** The longest delay that `setTimeout` supports, which is nearly 25 days. A longer one fires immediately. */
export const MAX_TIMER_MS = 2 ** 31 - 1;
